import { type ChatRequest, classify, defineLayer, type Layer } from "@llayer/core";
import { abortable, accepts, checkOptions, trackAttempts } from "@llayer/core/kit";
import { tokenCeiling } from "../count/index.js";
import type { Summarize } from "../summary.js";
import { type StatedWindow, statedRoom, statedWindows } from "./stated-windows.js";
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
const maxRefusals = 4;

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

  return defineLayer("fitContext", (next) => {
    const stated = statedWindows();
    return async (request, call) => {
      const ceiling = tokenCeiling(request);
      let window = givenWindow(request.model);
      if (!window && request.model && ceiling > roomIn(smallWindow, request) * trimAt) {
        window = await abortable(windowOf(request.model), call?.signal);
      }
      const room = window ? roomIn(window, request) : Number.POSITIVE_INFINITY;
      const targetIn = (said: StatedWindow): number => statedRoom(said, request.maxTokens ?? answerTokens) * trimAt;
      let said = stated.get(request.model);
      const target = Math.min(room * trimAt, said ? targetIn(said) : room);
      let measured: Measured | undefined;
      let sent: Trimmed | undefined;
      if (ceiling > target) {
        measured = await measure(request, call?.signal);
        sent = await trim(measured, { target, room, reason: "full" }, summaries, call);
      }
      const attempts = trackAttempts(call);
      for (let refusals = 0; ; refusals++) {
        try {
          const result = await attempts.run(next, sent?.request ?? request);
          if (refusals > 0 && said) stated.set(request.model, said);
          return result;
        } catch (error) {
          attempts.throwIfCallerFailed();
          const { kind, overflow } = classify(error);
          if (kind !== "context-length" || !attempts.canRepeat() || refusals >= (overflow ? maxRefusals : 1))
            throw error;
          measured ??= await measure(request, call?.signal);
          const refused = sent?.tokens ?? measured.tokens;
          said = overflow && { limit: overflow.limit, scale: Math.max(1, (overflow.inputTokens ?? 0) / refused) };
          if (said) stated.set(request.model, said);
          if (measured.tokens - (measured.cuts.at(-1)?.saves ?? 0) >= refused) throw error;
          // By our count it fitted, so the provider must count more.
          if (said && targetIn(said) >= refused) {
            said = { ...said, scale: (said.scale * targetIn(said)) / (refused * keptAfterRefusal) };
          }
          const goal = { target: said ? targetIn(said) : refused * keptAfterRefusal, room: refused - 1 };
          sent = await trim(measured, { ...goal, reason: "refused" }, summaries, call);
        }
      }
    };
  });
}
