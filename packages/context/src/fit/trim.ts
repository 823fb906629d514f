import { type Call, type ChatRequest, LlmError, type Message } from "@llayer/core";
import { abortable, isSummaryCall, notify } from "@llayer/core/kit";
import { countTokens, messageCounter } from "../count/index.js";
import { shortenSummary, summaryMessage, summaryReply } from "../summary.js";
import { type Cut, chooseCut, findCuts } from "./cuts.js";
import type { Summaries } from "./summaries.js";

export interface Measured {
  readonly request: ChatRequest;
  readonly tokens: number;
  readonly cuts: readonly Cut[];
  count(message: Message): number;
}

export interface Trimmed {
  readonly request: ChatRequest;
  /** Of the original messages that are left, with the tools. */
  readonly tokens: number;
}

const stepShare = 0.25;
const summaryShare = 0.1;
const maxSummaryTokens = 4_096;

export async function measure(request: ChatRequest, signal: AbortSignal | undefined): Promise<Measured> {
  const [count, fixed] = await abortable(
    Promise.all([messageCounter(request.model), countTokens({ ...request, messages: [] })]),
    signal,
  );
  const sizes = request.messages.map((message) => count(message));
  return {
    request,
    count,
    tokens: sizes.reduce((sum, size) => sum + size, fixed),
    cuts: findCuts(request.messages, sizes),
  };
}

interface TrimGoal {
  /** The tokens to get under, where the history allows. */
  readonly target: number;
  /** The tokens past which the request cannot be sent. */
  readonly room: number;
  readonly reason: "full" | "refused";
}

export async function trim(
  { request, tokens, cuts, count }: Measured,
  { target, room, reason }: TrimGoal,
  summaries: Summaries | undefined,
  call: Call | undefined,
): Promise<Trimmed> {
  if (tokens <= target) return { request, tokens };
  const reserved = summaries ? Math.min(maxSummaryTokens, Math.floor(target * summaryShare)) : 0;
  const cut = chooseCut(cuts, tokens + reserved - target, Math.max(1, target * stepShare));
  const left = tokens - (cut?.saves ?? 0);
  if (left > room) {
    throw new LlmError(
      "context-length",
      `fitContext: the system prompt, tools and last turn take about ${left} tokens, but the window has room for ${Math.max(0, room)} beside the answer. Shorten them, lower maxTokens or use a larger model.`,
    );
  }
  if (!cut) return { request, tokens };
  const before = request.messages.slice(0, cut.at);
  const dropped = before.filter(({ role }) => role !== "system");
  const messages: Message[] = before.filter(({ role }) => role === "system");
  let summary: string | undefined;
  // A summariser whose own request is too long would ask itself for a summary without end.
  if (summaries && room - left >= reserved && !isSummaryCall(call)) {
    summary = await summaries(dropped, call, (text) => shortenSummary(text, reserved - count(summaryReply), count));
    if (summary) messages.push(summaryMessage(summary), summaryReply);
    else notify(call?.onNote, { layer: "fitContext", type: "summary-failed" });
  }
  const details = { reason, dropped: dropped.length, summarized: summary !== undefined, tokens, kept: left };
  notify(call?.onNote, { layer: "fitContext", type: "trimmed", ...details });
  return { request: { ...request, messages: messages.concat(request.messages.slice(cut.at)) }, tokens: left };
}
