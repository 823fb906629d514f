import { type Call, type Completion, classify, LlmError } from "@llayer/core";
import { abortable, isOutput, onAbort } from "@llayer/core/kit";

/** Makes the one request that a run repeats. */
export type Send = (call: Call) => Promise<Completion>;

/** One call's timings, in milliseconds from when it was due. */
export interface Sample {
  readonly latencyMs: number;
  readonly firstTokenMs?: number | undefined;
  readonly outputTokens: number;
  readonly tokensPerSecond?: number | undefined;
  readonly failure?: { readonly kind: string; readonly message: string };
}

/** Streams one call and times it. It never rejects: a failure is a sample too. */
export async function timeCall(send: Send, dueAt: number, timeoutMs: number, signal: AbortSignal): Promise<Sample> {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(new LlmError("timeout", `The call took longer than ${timeoutMs} ms.`)),
    timeoutMs,
  );
  const stopListening = onAbort(signal, (reason) => controller.abort(reason));
  let firstTokenMs: number | undefined;
  let answerBeganAt: number | undefined;
  let answerEndedAt = 0;
  const onEvent: Call["onEvent"] = (event) => {
    if (!isOutput(event)) return;
    const now = performance.now();
    firstTokenMs ??= now - dueAt;
    if (event.type === "reasoning") return;
    answerBeganAt ??= now;
    answerEndedAt = now;
  };

  try {
    const { usage, text } = await abortable(send({ signal: controller.signal, onEvent }), controller.signal);
    const outputTokens = usage?.outputTokens ?? Math.ceil(text.length / 4);
    // Reasoning may be hidden, so it has no times. Between n tokens there are n - 1 gaps.
    const gaps = outputTokens - (usage?.reasoningTokens ?? 0) - 1;
    const answerMs = answerEndedAt - (answerBeganAt ?? answerEndedAt);
    const tokensPerSecond = gaps > 0 && answerMs > 0 ? (gaps * 1_000) / answerMs : undefined;
    return { latencyMs: performance.now() - dueAt, firstTokenMs, outputTokens, tokensPerSecond };
  } catch (error) {
    const failure = { kind: classify(error).kind, message: error instanceof Error ? error.message : String(error) };
    return { latencyMs: performance.now() - dueAt, firstTokenMs, outputTokens: 0, failure };
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}
