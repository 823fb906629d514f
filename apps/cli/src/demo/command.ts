import { circuitBreaker } from "@llayer/circuit-breaker";
import { type Complete, compose, defaults, explain, isLlmError, stream } from "@llayer/core";
import { compatible } from "@llayer/providers-openai";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { simulator } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import { type Command, readArguments } from "../command.js";
import { type Target, targetFor } from "../models.js";
import { paint, printable } from "../terminal.js";
import { timeline } from "./timeline.js";

const usualQuestion = "Why should a model call go through layers?";

export const command: Command = {
  help: `Usage: llayer demo [question] [--model provider/model]

Streams one answer through a stack of layers, and shows what each did.

  --model   Calls a real provider, with the key in its usual variable. Default: LLAYER_MODEL.
            With neither, the model is simulated on this machine, and no key is used.

Example: llayer demo "Why is the sky blue?" --model openai/gpt-6-luna`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, { model: { type: "string" } });
    const question = positionals.join(" ").trim() || usualQuestion;
    const name = values.model ?? (process.env.LLAYER_MODEL?.trim() || undefined);
    if (name !== undefined) {
      const target = await targetFor(name);
      console.log(`Calling ${printable(name)}, a real provider.`);
      await answer(question, stackOn([target]), signal);
      return 0;
    }

    const [first, spare] = await Promise.all([
      simulator({ latencyMs: 120 }),
      simulator({ latencyMs: 120, tokensPerSecond: 80 }),
    ]);
    try {
      first.fail({ type: "rate-limit", retryAfterMs: 300 }, 503);
      console.log(
        paint("yellow", "The model is simulated: two local HTTP servers, of which the first is told to fail."),
      );
      console.log(paint("dim", "For a real one, add --model provider/model."));
      const targets = Object.entries({ first, spare }).map(([name, { baseUrl }]) => ({
        model: `simulated-${name}`,
        complete: compatible({ name: "simulator", baseUrl }),
      }));
      await answer(question, stackOn(targets), signal);
      return 0;
    } finally {
      await Promise.all([first.close(), spare.close()]);
    }
  },
};

function stackOn(targets: readonly Target[]): Complete {
  const reliable = compose(retry({ attempts: 2 }), circuitBreaker(), timeout({ totalMs: 120_000, idleMs: 30_000 }));
  return defaults({ maxTokens: 2_000 })(
    fallback(targets.map(({ model, complete }) => ({ model, complete: reliable(complete) }))),
  );
}

async function answer(question: string, complete: Complete, signal: AbortSignal): Promise<void> {
  const top = explain(complete);
  const { layers, provider = "provider" } = top.targets?.[0] ?? top;
  console.log(`\n${paint("bold", "Stack")}     ${[...top.layers, ...layers, provider].join(" > ")}`);
  console.log(`${paint("bold", "Question")}  ${printable(question)}`);
  process.stdout.write(`${paint("bold", "Answer")}    `);

  const log = timeline();
  const reply = stream(complete, { messages: [{ role: "user", content: question }] }, { signal, onNote: log.onNote });
  try {
    let hasText = false;
    for await (const event of reply) {
      if (event.type !== "text") continue;
      if (!hasText) log.add(provider, "first token");
      hasText = true;
      process.stdout.write(printable(event.text));
    }
    const { finishReason, usage } = await reply.completion;
    log.add(
      provider,
      `finished (${finishReason})${usage ? `: ${usage.inputTokens} tokens in, ${usage.outputTokens} out` : ""}`,
    );
  } catch (error) {
    log.add(provider, isLlmError(error) ? `failed (${error.kind})` : "stopped");
    throw error;
  } finally {
    console.log();
    log.print();
  }
}
