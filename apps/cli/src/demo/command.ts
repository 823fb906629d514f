import { cache } from "@llayer/cache";
import { circuitBreaker } from "@llayer/circuit-breaker";
import {
  type Call,
  type ChatRequest,
  type Complete,
  compose,
  defaults,
  explain,
  isLlmError,
  stream,
} from "@llayer/core";
import { cost, type Prices } from "@llayer/cost";
import { pii } from "@llayer/pii";
import { compatible } from "@llayer/providers-openai";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { simulator } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import { type Command, readArguments } from "../command.js";
import { isSimulated, modelNames, type Target, targetFor } from "../models.js";
import { paint, printable } from "../terminal.js";
import { askWithOwnClient, printClientRun } from "./own-client.js";
import { type Timeline, timeline } from "./timeline.js";

const usualQuestion = "Write a one-line note to ada@example.com about the outage.";

const madeUpPrices: Prices = { "simulated-first": { input: 1, output: 5 }, "simulated-spare": { input: 1, output: 5 } };

export const command: Command = {
  help: `Usage: llayer demo [question] [--model provider/model]

Streams one answer through a stack of layers, and shows what each did.

  --model   Calls a real provider, with the key in its usual variable. Default: LLAYER_MODEL.
            With neither, the model is simulated on this machine, and no key is used.
  --json    Print only JSON on stdout.

Example: llayer demo "Why is the sky blue?"`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, { model: { type: "string" }, json: { type: "boolean" } });
    const isJson = values.json === true;
    const tell = isJson ? console.error : console.log;
    const question = positionals.join(" ").trim() || usualQuestion;
    const [name] = modelNames(values);
    if (!isSimulated(name)) {
      const target = await targetFor(name);
      tell(`Calling ${printable(name)}, a real provider.`);
      const shown = await answer(question, stackOn([target]), signal, isJson);
      if (isJson) console.log(JSON.stringify({ simulated: false, ...shown }));
      return 0;
    }

    const [first, spare] = await Promise.all([
      simulator({ latencyMs: 120 }),
      simulator({ latencyMs: 120, tokensPerSecond: 80 }),
    ]);
    try {
      first.fail({ type: "rate-limit", retryAfterMs: 300 }, 503);
      tell(paint("yellow", "The model is simulated: two local HTTP servers, of which the first is told to fail."));
      tell(paint("dim", "Its prices are made up. For a real model, add --model provider/model."));
      const targets = Object.entries({ first, spare }).map(([name, { baseUrl }]) => ({
        model: `simulated-${name}`,
        complete: compatible({ name: "simulator", baseUrl }),
      }));
      const shown = await answer(question, stackOn(targets, madeUpPrices), signal, isJson);
      const received = spare.requests[0]?.prompt ?? "";
      if (!isJson) console.log(`\n${paint("bold", "The provider received")}  ${printable(received)}`);
      const client = await askWithOwnClient(question, signal);
      if (isJson) console.log(JSON.stringify({ simulated: true, ...shown, received, client }));
      else printClientRun(client);
      return 0;
    } finally {
      await Promise.all([first.close(), spare.close()]);
    }
  },
};

function stackOn(targets: readonly Target[], prices?: Prices): Complete {
  const limits = timeout({ totalMs: 120_000, idleMs: 30_000 });
  const reliable = compose(retry({ attempts: 2 }), circuitBreaker(), cost({ prices }), limits);
  const routed = fallback(targets.map(({ model, complete }) => ({ model, complete: reliable(complete) })));
  return compose(defaults({ maxTokens: 2_000 }), pii(), cache())(routed);
}

interface Shown {
  readonly layers: readonly string[];
  readonly question: string;
  readonly text: string;
  readonly steps: Timeline["steps"];
}

async function answer(question: string, complete: Complete, signal: AbortSignal, isQuiet: boolean): Promise<Shown> {
  const show = (text: string): void => void (isQuiet || process.stdout.write(text));
  const top = explain(complete);
  const { layers: inner, provider = "provider" } = top.targets?.[0] ?? top;
  const layers = [...top.layers, ...inner];
  show(`\n${paint("bold", "Stack")}     ${layers.join(" > ")}\n`);
  show(`${paint("bold", "Question")}  ${printable(question)}\n`);
  show(`${paint("bold", "Answer")}    `);

  const log = timeline();
  const request: ChatRequest = { messages: [{ role: "user", content: question }] };
  let isCached = false;
  const call: Call = { signal, onNote: log.onNote, onCached: () => (isCached = true) };
  try {
    const reply = stream(complete, request, call);
    let hasText = false;
    for await (const event of reply) {
      if (event.type !== "text") continue;
      if (!hasText) log.add(provider, "first token");
      hasText = true;
      show(printable(event.text));
    }
    const { text, finishReason } = await reply.completion;
    log.add("you", `got the whole answer (${finishReason})`);
    // A reply that was cut short is not cached, and asking again would be paid for.
    if (isCached && finishReason === "stop") {
      log.add("you", "asked the same again");
      await complete(request, call);
    }
    return { layers, question, text, steps: log.steps };
  } catch (error) {
    log.add(provider, isLlmError(error) ? `failed (${error.kind})` : "stopped");
    throw error;
  } finally {
    show("\n");
    if (!isQuiet) log.print();
  }
}
