import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  completion,
  estimateTokens,
  LlmError,
  type Part,
  type StreamEvent,
  type Usage,
} from "@llayer/core";
import { emitEvents, sleep } from "@llayer/core/kit";
import type { Clock } from "./clock.js";
import type { Attempt, Journal } from "./journal.js";
import { writeReply } from "./model.js";
import { type Random, randomFor } from "./random.js";
import { type ProviderFault, refusals, type Scenario } from "./scenario.js";

/** US dollars for a million tokens. */
export const price = { input: 10, output: 50 };
export const maxOutputTokens = 8_000;
/** Even a stalled reply ends, as the connection beneath it would. */
const stallMs = 60_000;
const slowMs = 15_000;
const msPerToken = 1;
const maxAttempts = 400;

interface Setting {
  readonly scenario: Scenario;
  readonly clock: Clock;
  readonly journal: Journal;
}

export function usdOf({ inputTokens, outputTokens }: Usage): number {
  return (inputTokens * price.input + outputTokens * price.output) / 1e6;
}

/** A provider that keeps all that it is sent, and its true bill, in the journal. */
export function simulatedProvider(name: string, setting: Setting): Complete {
  const { scenario, clock, journal } = setting;
  const index = journal.providers.push(name) - 1;
  return async (request, call) => {
    call?.signal?.throwIfAborted();
    // Layers that ask without end would otherwise never let time pass.
    if (journal.attempts.length >= maxAttempts) return new Promise(() => {});
    const startedAt = clock.now();
    const user = scenario.calls.find(({ number }) => number === clock.actor().call)?.user.name;
    const attempt: Attempt = {
      number: journal.attempts.length + 1,
      provider: name,
      call: clock.actor().call,
      request,
      startedAt,
      fault: scenario.providerFaults.find(
        ({ provider, fromMs, toMs, victim = user }) =>
          provider === index && victim === user && fromMs <= startedAt && startedAt < toMs,
      ),
      billed: { inputTokens: 0, outputTokens: 0 },
    };
    journal.attempts.push(attempt);
    const random = randomFor(scenario.seed, `${name} ${attempt.call} ${startedAt}`);
    try {
      return await serve(attempt, call, random, clock);
    } catch (error) {
      attempt.wasLeft = call?.signal?.aborted;
      throw error;
    } finally {
      attempt.endedAt = clock.now();
    }
  };
}

async function serve(attempt: Attempt, call: Call | undefined, random: Random, clock: Clock): Promise<Completion> {
  const { request, fault, provider, billed } = attempt;
  const refusal = refusals.find((kind) => kind === fault?.type);
  if (refusal) {
    await sleep(20, call?.signal);
    const retryAfterMs = refusal === "rate-limit" ? random.pick([undefined, 400, 20_000]) : undefined;
    const code = refusal === "network" ? "ECONNREFUSED" : undefined;
    throw new LlmError(refusal, `${provider} failed: ${refusal}.`, { provider, retryAfterMs, code });
  }
  const { part, reasoningTokens, isCut } = withinLimit(request, attempt.number, fault, random);
  const origin = { provider, model: request.model ?? "unknown" };
  const written = part.type === "tool-call" ? part.arguments : "text" in part ? part.text : "";
  const usage = { inputTokens: estimateTokens(request), outputTokens: reasoningTokens + estimateTokens(written) };
  const breaks = fault?.type === "stall" || fault?.type === "cut" || fault?.type === "error-event";
  const shown = breaks ? written.slice(0, Math.floor(written.length * fault.share)) : written;
  // A provider hears nothing of an unstreamed caller's leaving, so it finishes the reply and bills it.
  Object.assign(billed, usage, call?.onEvent && { outputTokens: 0 });

  const thinkingMs = (fault?.type === "slow" ? slowMs : random.pick([100, 300])) + reasoningTokens * msPerToken;
  try {
    await sleep(thinkingMs, call?.signal);
  } finally {
    const share = Math.min(1, (clock.now() - attempt.startedAt) / thinkingMs);
    billed.outputTokens = Math.max(billed.outputTokens, Math.floor(reasoningTokens * share));
  }
  for (let at = 0; call?.onEvent && at < shown.length; ) {
    const piece = shown.slice(at, at + random.pick([1, 7, 25, 60]));
    at += piece.length;
    attempt.hasStreamed = true;
    billed.outputTokens = reasoningTokens + estimateTokens(shown.slice(0, at));
    await emitEvents([pieceOf(part, piece)], call);
    if (at === shown.length || random.chance(0.4)) await sleep(15, call.signal);
  }
  if (breaks) {
    if (fault.type === "stall") await sleep(stallMs, call?.signal);
    const partial =
      call?.onEvent && part.type === "text" ? completion(shown, { ...origin, finishReason: "other" }) : undefined;
    const kind = fault.type === "error-event" && call?.onEvent ? "server" : "network";
    throw new LlmError(kind, `${provider}'s reply broke off.`, { provider, partial });
  }
  const reported = fault?.type === "no-usage" ? undefined : { ...usage, ...(request.reasoning && { reasoningTokens }) };
  const ending: StreamEvent[] = part.type === "tool-call" ? [{ ...part }] : [];
  await emitEvents(reported ? [...ending, { type: "usage", usage: reported }] : ending, call);
  return completion(written === "" ? [] : [part], {
    ...origin,
    ...(reported && { usage: reported }),
    ...(isCut && { finishReason: "length" }),
  });
}

function withinLimit(
  request: ChatRequest,
  attempt: number,
  fault: ProviderFault | undefined,
  random: Random,
): { part: Part; reasoningTokens: number; isCut: boolean } {
  const { part, isLong } = writeReply(request, attempt);
  const limit = Math.min(request.maxTokens ?? maxOutputTokens, maxOutputTokens);
  const wanted = request.reasoning ? (isLong ? 5_000 : random.pick([100, 1_500])) : 0;
  const reasoningTokens = Math.min(wanted, limit);
  const written = part.type === "tool-call" ? part.arguments : "text" in part ? part.text : "";
  if (fault?.type === "empty") return { part: { type: "text", text: "" }, reasoningTokens, isCut: false };
  if (reasoningTokens + estimateTokens(written) <= limit) return { part, reasoningTokens, isCut: false };
  const text = part.type === "text" ? written.slice(0, (limit - reasoningTokens) * 3) : "";
  return { part: { type: "text", text }, reasoningTokens, isCut: true };
}

function pieceOf(part: Part, piece: string): StreamEvent {
  return part.type === "tool-call"
    ? { type: "tool-call-delta", id: part.id, name: part.name, arguments: piece }
    : { type: "text", text: piece };
}
