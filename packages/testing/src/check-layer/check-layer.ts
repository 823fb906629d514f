import type { ChatRequest, Layer, Part } from "@llayer/core";
import { accepts, checkOptions, isChatRequest } from "@llayer/core/kit";

type Content = string | readonly Part[];

export interface CheckLayerOptions {
  /** Decides where replies are cut into chunks. Default: 1. */
  readonly seed?: number;
  /** How many random chunkings to try. Default: 20. */
  readonly runs?: number;
  /** A request that the layer accepts. Default: one user message and one tool. */
  readonly request?: ChatRequest;
  /** A reply that the layer accepts, or a function of the request beneath it. Default: reasoning, text, a tool call. */
  readonly reply?: Content | ((request: ChatRequest) => Content);
  /** By option name, functions that make the layer with a bad value. Each must throw and name it. Default: none. */
  readonly badOptions?: Readonly<Record<string, () => unknown>>;
  /** Milliseconds for which the slow caller holds an event. Set it above a layer's idle limit. Default: 20. */
  readonly stallMs?: number;
  /** Milliseconds after which a scenario counts as hung. Default: 4,000. */
  readonly timeoutMs?: number;
}

const defaultRequest: ChatRequest = {
  model: "mock",
  messages: [{ role: "user", content: "When does the lighthouse ferry leave the harbour?" }],
  tools: [{ name: "timetable", parameters: { type: "object" } }],
};

const defaultReply: Content = [
  { type: "reasoning", text: "Check the tide." },
  {
    type: "text",
    text: "Boats sail at noon from the pier by the café 🌊, if the weather is calm.\nLet me look up the rest of the day for you",
  },
  { type: "tool-call", id: "call_1", name: "timetable", arguments: '{"route":"ferry"}' },
];

/**
 * Tests a layer against the laws that every layer obeys. Rejects with an `Error` that names the law, the scenario and
 * the seed. `makeLayer` is called for each trial, and must give a layer with fresh state. Needs Node and real timers.
 *
 * @example
 * test("shout obeys the laws", () => checkLayer(() => shout()));
 */
export async function checkLayer(makeLayer: () => Layer<unknown>, options: CheckLayerOptions = {}): Promise<void> {
  if (typeof makeLayer !== "function") {
    throw new TypeError("checkLayer takes a function that makes the layer: checkLayer(() => retry()).");
  }
  checkOptions("checkLayer", options, {
    seed: accepts.integer(-(2 ** 31)),
    runs: accepts.integer(1, 100_000),
    request: { expected: "a chat request", test: isChatRequest },
    reply: accepts.either(accepts.text, accepts.list(accepts.object, 1), accepts.function),
    badOptions: accepts.object,
    stallMs: accepts.duration(1),
    timeoutMs: accepts.duration(1),
  });
  const { seed = 1, runs = 20, request = defaultRequest, reply = defaultReply } = options;
  const { badOptions = {}, stallMs = 20, timeoutMs = 4_000 } = options;
  const replyTo = typeof reply === "function" ? reply : () => reply;
  // Loaded here because it needs Node, and the rest of the package must load anywhere.
  const { runPlan } = await import("./run.js");
  await runPlan({ makeLayer, seed, runs, request, reply: replyTo, badOptions, stallMs, timeoutMs });
}
