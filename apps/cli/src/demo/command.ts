import { type Complete, compose, defaults, explain, isLlmError, stream } from "@llayer/core";
import { compatible } from "@llayer/providers-openai";
import { retry } from "@llayer/retry";
import { simulator } from "@llayer/testing";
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
      await answer(question, stackOn(target), signal);
      return 0;
    }

    const provider = await simulator({ latencyMs: 120, tokensPerSecond: 80 });
    try {
      provider.fail({ type: "rate-limit", retryAfterMs: 300 }, { type: "error-event", afterTokens: 0 });
      console.log(
        paint("yellow", "The model is simulated: a local HTTP server, told to fail twice before it answers."),
      );
      console.log(paint("dim", "For a real one, add --model provider/model."));
      const complete = compatible({ name: "simulator", baseUrl: provider.baseUrl });
      await answer(question, stackOn({ model: "simulated", complete }), signal);
      return 0;
    } finally {
      await provider.close();
    }
  },
};

function stackOn({ model, complete }: Target): Complete {
  return compose(defaults({ model, maxTokens: 2_000 }), retry())(complete);
}

async function answer(question: string, complete: Complete, signal: AbortSignal): Promise<void> {
  const { layers, provider = "provider" } = explain(complete);
  console.log(`\n${paint("bold", "Stack")}     ${[...layers, provider].join(" > ")}`);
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
