import { type ChatRequest, classify, defineLayer, type Layer } from "@llayer/core";
import { abortable, accepts, checkOptions, trackAttempts } from "@llayer/core/kit";
import { tokenCeiling } from "../count/index.js";
import type { Summarize } from "../summary.js";
import { rememberSummaries } from "./summaries.js";
import { type Measured, measure, type Trimmed, trim } from "./trim.js";
import { type Window, windowOf } from "./window.js";

export interface FitContextOptions {
  /** Tokens of input and output together, or a function of the model. Default, and on undefined: the model's own. */
  readonly contextWindow?: number | ((model: string | undefined) => number | undefined);
  /** Tokens left for the answer where a request has no `maxTokens`. Default: 4,096, or a quarter of a small window. */
  readonly answerTokens?: number;
  /** The share of the room for input, from 0.1 to 1, past which turns go. Default: 0.9. */
  readonly trimAt?: number;
  /** Condenses the turns that go. Default: they are dropped. */
  readonly summarize?: Summarize;
}

// A request that fits this is not worth loading the catalogue for. A model with less refuses, and is then trimmed for.
const smallWindow: Window = { total: 4_096 };
const keptAfterRefusal = 0.6;

/**
 * Drops or summarises the oldest turns of a request that nearly fills the model's window.
 *
 * @example
 * const complete = fitContext()(openai());
 */
export function fitContext(options: FitContextOptions = {}): Layer {
  checkOptions("fitContext", options, {
    contextWindow: accepts.either(accepts.integer(1), accepts.function),
    answerTokens: accepts.integer(0),
    trimAt: accepts.number(0.1, 1),
    summarize: accepts.function,
  });
  const { contextWindow, answerTokens, trimAt = 0.9, summarize } = options;
  const summaries = summarize && rememberSummaries(summarize);

  function givenWindow(model: string | undefined): Window | undefined {
    const total = typeof contextWindow === "function" ? contextWindow(model) : contextWindow;
    if (total === undefined) return undefined;
    checkOptions("fitContext", { contextWindow: total }, { contextWindow: accepts.integer(1) });
    return { total };
  }

  function roomIn({ total, input = total }: Window, request: ChatRequest): number {
    return Math.min(input, total - (request.maxTokens ?? answerTokens ?? Math.min(4_096, Math.floor(total / 4))));
  }

  return defineLayer("fitContext", (next) => async (request, call) => {
    const ceiling = tokenCeiling(request);
    let window = givenWindow(request.model);
    if (!window && request.model && ceiling > roomIn(smallWindow, request) * trimAt) {
      window = await abortable(windowOf(request.model), call?.signal);
    }
    const room = window ? roomIn(window, request) : Number.POSITIVE_INFINITY;
    let measured: Measured | undefined;
    let sent: Trimmed | undefined;
    if (ceiling > room * trimAt) {
      measured = await measure(request, call?.signal);
      sent = await trim(measured, { target: room * trimAt, room, reason: "full" }, summaries, call);
    }
    const attempts = trackAttempts(call);
    try {
      return await attempts.run(next, sent?.request ?? request);
    } catch (error) {
      attempts.throwIfCallerFailed();
      if (classify(error).kind !== "context-length" || !attempts.canRepeat()) throw error;
      measured ??= await measure(request, call?.signal);
      const refused = sent?.tokens ?? measured.tokens;
      const least = measured.tokens - (measured.cuts.at(-1)?.saves ?? 0);
      if (least >= refused) throw error;
      const goal = { target: refused * keptAfterRefusal, room: refused - 1, reason: "refused" } as const;
      return attempts.run(next, (await trim(measured, goal, summaries, call)).request);
    }
  });
}
