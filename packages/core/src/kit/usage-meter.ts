import type { StreamEvent, Usage } from "../chat.js";
import { classify } from "../errors/classify.js";
import { isLlmError } from "../errors/llm-error.js";
import { estimateTokens } from "../tokens.js";
import { isCompletion } from "./content.js";
import { eventsOf } from "./events.js";
import { isRecord } from "./json.js";

/** What one attempt used, whether or not the provider got to say so. */
export interface UsageMeter {
  /** Give it every event of the attempt. */
  observe(event: StreamEvent): void;
  /** The result's own usage, or else an estimate. */
  ofResult(result: unknown): Usage;
  /** An estimate of the input and the output seen. Undefined where the call was refused, and so used nothing. */
  ofFailure(error: unknown, callerFailed: boolean): Usage | undefined;
}

const neverConnected = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$/;
const mostUncountedInput = 100;
const mostUncountedOutput = 1;
const sliceLength = 4_096;

/** `inputTokens` is asked only when the provider has not reported them. */
export function meterUsage(inputTokens: () => number): UsageMeter {
  let reported: Usage | undefined;
  let counted = 0;
  let uncounted = "";
  let fragmented: Set<string> | undefined;

  function observe(event: StreamEvent): void {
    if (event.type === "text" || event.type === "reasoning") uncounted += event.text;
    else if (event.type === "usage") reported = usageOf(event) ?? reported;
    else if (event.type === "tool-call-delta") {
      fragmented ??= new Set();
      fragmented.add(event.id);
      uncounted += event.arguments;
    } else if (event.type === "tool-call" && !fragmented?.delete(event.id)) uncounted += event.arguments;
    // Counted in slices, so that a long stream is neither kept nor rounded up chunk by chunk.
    if (uncounted.length < sliceLength) return;
    counted += estimateTokens(uncounted);
    uncounted = "";
  }

  function estimate(output: unknown): Usage {
    const seen = counted + estimateTokens(uncounted);
    const whole = isCompletion(output) || typeof output === "string" ? outputTokens(output) : 0;
    const known = usageOf(output) ?? reported;
    return {
      ...known,
      inputTokens: known?.inputTokens || inputTokens(),
      outputTokens: Math.max(known?.outputTokens ?? 0, seen, whole),
      estimated: true,
    };
  }

  return {
    observe,
    ofResult(result) {
      const stated = usageOf(result);
      if (!stated) return estimate(result);
      if (!isCompletion(result)) return stated;
      // Some hosts send zeros where they do not count. No text of any length is made of no tokens.
      const lacksInput = stated.inputTokens === 0 && inputTokens() > mostUncountedInput;
      const lacksOutput = stated.outputTokens === 0 && outputTokens(result) > mostUncountedOutput;
      return lacksInput || lacksOutput ? estimate(result) : stated;
    },
    ofFailure(error, callerFailed) {
      const partial = isLlmError(error) ? error.partial : undefined;
      const hasBegun = reported || counted > 0 || uncounted !== "" || partial?.usage || partial?.parts.length;
      return hasBegun || callerFailed || mayHaveRun(error) ? estimate(partial) : undefined;
    },
  };
}

/** A provider goes on working, and billing, after we stop listening. */
function mayHaveRun(error: unknown): boolean {
  const { kind, code = "" } = classify(error);
  if (kind === "timeout" || kind === "network") return !neverConnected.test(code);
  return kind === "invalid-output" || code === "malformed";
}

function usageOf(result: unknown): Usage | undefined {
  const usage = isRecord(result) ? result.usage : undefined;
  const isUsage = isRecord(usage) && isCount(usage.inputTokens) && isCount(usage.outputTokens);
  return isUsage ? (usage as unknown as Usage) : undefined; // both required counts are there
}

function outputTokens(output: unknown): number {
  const texts = eventsOf(output).map((event) =>
    "text" in event ? event.text : "arguments" in event ? event.arguments : "",
  );
  return estimateTokens(texts.join(""));
}

function isCount(value: unknown): boolean {
  return typeof value === "number" && Number.isFinite(value) && value >= 0;
}
