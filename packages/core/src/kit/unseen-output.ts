import type { ChatRequest, StreamEvent } from "../chat.js";
import { isOutput } from "./events.js";
import { isRecord } from "./json.js";
import { reasoningHabit } from "./reasoning-habit.js";

// A provider bills what it wrote, whether or not that reached us. Charging a whole output limit for every call that is
// left would be safe, but one press of Stop could then cost a day's budget. So the time in which a model can have been
// writing unseen is measured, and charged at a pace that is faster than large models write. docs/budgets.md states it.

/** How a call came to end without its final usage. */
export type Ending =
  { readonly how: "answered" | "broken" | "left" } | { readonly how: "outrun"; readonly winnerTokens: number };

interface UnseenOutput {
  observe(event: StreamEvent): void;
  /** The caller held the stream up for this long, while the provider could run ahead. */
  heldUp(ms: number): void;
  /** Whether the provider has counted the output since the last of it came. */
  isCounted(): boolean;
  /** Output tokens that may have been billed beyond those seen, before any limit is applied. */
  tokens(request: ChatRequest, ending: Ending, at: number): number;
}

export const longReplyTokens = 32_768;
const usualReplyTokens = 4_096;
const tokensPerMs = 1;
// Shorter pauses are the network's and the queue's.
const longSilenceMs = 2_000;
// No model reasons and answers sooner. The clock stands still, as at the edge, or the stream was made beforehand.
const leastReasoningMs = 200;
const outrun = Symbol.for("llayer.outrun");

/** The reason with which to abort an attempt that lost a race. Give the winner's result, if it has one yet. */
export function lostRace(message: string, winner?: unknown): DOMException {
  const tokens = isRecord(winner) && isRecord(winner.usage) ? winner.usage.outputTokens : 0;
  return Object.defineProperty(new DOMException(message, "AbortError"), outrun, { value: Number(tokens) || 0 });
}

export function endingOfAbort(reason: unknown): Ending {
  const winnerTokens: unknown = reason instanceof Object ? Reflect.get(reason, outrun) : undefined;
  return typeof winnerTokens === "number" ? { how: "outrun", winnerTokens } : { how: "left" };
}

export function unseenOutput(isStreamed: boolean): UnseenOutput {
  const startedAt = Date.now();
  let outputAt: number | undefined;
  let answerAt: number | undefined;
  let lastAt = startedAt;
  let countedAt: number | undefined;
  let isCounted = false;
  let showsReasoning = false;
  let silentMs = 0;
  let heldMs = 0;

  function observe(event: StreamEvent): void {
    const now = Date.now();
    if (isOutput(event)) {
      if (outputAt !== undefined && now - lastAt >= longSilenceMs) silentMs += now - lastAt;
      if (event.type === "reasoning") showsReasoning = true;
      else answerAt ??= now;
      outputAt ??= now;
      lastAt = now;
      isCounted = false;
    } else if (event.type === "usage" && outputAt !== undefined && event.usage.outputTokens > 1) {
      [countedAt, lastAt, isCounted, silentMs, heldMs] = [now, now, true, 0, 0];
    }
  }

  function unstreamed(reasons: boolean, ending: Ending, elapsedMs: number): number {
    const written = elapsedMs * tokensPerMs;
    if (ending.how === "broken") return written;
    if (ending.how === "answered") return !reasons ? 0 : elapsedMs < leastReasoningMs ? longReplyTokens : written;
    // With no stream to find closed, the provider may well finish the reply.
    if (ending.how === "outrun") return Math.max(written, usualReplyTokens, 2 * ending.winnerTokens);
    return Math.max(written, reasons ? longReplyTokens : usualReplyTokens);
  }

  function tokens(request: ChatRequest, ending: Ending, at: number): number {
    const usual = reasoningHabit(request);
    const habit = usual === "never" && showsReasoning ? "usual" : usual;
    const reasons = habit === "usual" || habit === "deep";
    if (!isStreamed) return unstreamed(reasons, ending, at - startedAt);
    if (ending.how === "answered" && !reasons) return 0;

    const long = (ms: number): number => (ms >= longSilenceMs && habit !== "never" ? ms : 0);
    const laterMs = heldMs + long(silentMs) + (outputAt === undefined ? 0 : long(at - lastAt));
    const thinkingMs = Math.max(0, (answerAt ?? at) - (countedAt ?? startedAt));
    const firstMs = reasons ? thinkingMs : countedAt === undefined ? long((outputAt ?? at) - startedAt) : 0;
    const written = Math.min(firstMs + laterMs, at - startedAt) * tokensPerMs;
    if (countedAt !== undefined) return written;
    if (ending.how === "broken" && outputAt === undefined) return written;
    const isUntimed = reasons && outputAt !== undefined && thinkingMs < leastReasoningMs;
    if (habit === "deep" || isUntimed) return Math.max(written, request.reasoning?.maxTokens || longReplyTokens);
    const mayGoOn = outputAt === undefined && (ending.how === "outrun" || (reasons && ending.how === "left"));
    return Math.max(written, mayGoOn ? usualReplyTokens : 0);
  }

  return {
    observe,
    tokens,
    isCounted: () => isCounted,
    heldUp(ms) {
      heldMs += ms;
      lastAt += ms;
    },
  };
}
