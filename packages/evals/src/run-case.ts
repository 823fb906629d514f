import { type Call, type Complete, type Completion, classify, LlmError } from "@llayer/core";
import { isCompletion, isRecord } from "@llayer/core/kit";
import { createMeter } from "./meter.js";
import type { CaseResult, EvalCase, Score, Scorer } from "./run.js";

/** Runs one case and scores it. Rejects only when the caller aborts. */
export async function runCase(
  evalCase: EvalCase,
  task: Complete<EvalCase, unknown>,
  scorers: Readonly<Record<string, Scorer>>,
  call: Call | undefined,
): Promise<CaseResult> {
  const tested = createMeter(call);
  const judging = createMeter(call);
  const started = performance.now();
  let outcome: Pick<CaseResult, "output" | "error">;
  try {
    outcome = { output: outputOf(await tested.ask(task, evalCase)) };
  } catch (error) {
    outcome = { error: { kind: classify(error).kind, message: messageOf(error) } };
  }
  const latencyMs = Math.max(0, performance.now() - started - tested.waitedMs());

  const { output } = outcome;
  const scores: [string, Score][] = [];
  const errors: [string, string][] = [];
  for (const [name, scorer] of Object.entries(scorers)) {
    call?.signal?.throwIfAborted();
    try {
      scores.push([name, scoreOf(output === undefined ? 0 : await scorer({ case: evalCase, output }, judging))]);
    } catch (error) {
      errors.push([name, messageOf(error)]);
    }
  }
  call?.signal?.throwIfAborted();
  return {
    case: evalCase,
    ...outcome,
    scores: Object.fromEntries(scores),
    scorerErrors: Object.fromEntries(errors),
    latencyMs,
    ...tested.total(),
    judging: judging.total(),
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function outputOf(result: unknown): string {
  if (typeof result === "string") return result;
  if (isCompletion(result)) return answerOf(result);
  const json: string | undefined = JSON.stringify(result);
  if (json === undefined) throw new TypeError("The task must return text, a completion or a JSON value.");
  return json;
}

/** Scored as an answer, an outage would pass for a worse prompt. A stale reply is still the model's own. */
function answerOf({ text, degraded, cached }: Completion): string {
  if (!degraded || cached) return text;
  throw new LlmError("invalid-output", "The reply is a canned one: no model answered.", { code: "not-whole" });
}

function scoreOf(given: Score | number | boolean): Score {
  const result = typeof given === "object" ? given : { score: typeof given === "boolean" ? Number(given) : given };
  if (isRecord(result) && isScore(result.score)) return result;
  throw new TypeError(`A score must be true, false or a number from 0 to 1, but got ${String(result?.score)}.`);
}

export function isScore(value: unknown): value is number {
  return typeof value === "number" && value >= 0 && value <= 1;
}
