import type { Call, ChatRequest, Complete } from "@llayer/core";
import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import { eachCase, type PaceOptions, paceRules } from "./each-case.js";
import type { CaseResult, EvalCase, EvalRun, Scorer } from "./run.js";
import { runCase } from "./run-case.js";
import { summarize } from "./summary.js";

export interface EvaluateOptions extends PaceOptions {
  readonly cases: readonly EvalCase[];
  /** By the name that each has in the results. */
  readonly scorers: Readonly<Record<string, Scorer>>;
  /** The model under test. Give this or `task`. */
  readonly complete?: Complete;
  /** What to ask `complete`. Default: the case's `input` as one user message. */
  readonly request?: (evalCase: EvalCase) => ChatRequest | Promise<ChatRequest>;
  /** Any code under test. It gives text, a completion or a JSON value, and passes `call` to the models that it uses. */
  readonly task?: (evalCase: EvalCase, call: Call) => unknown;
  /** After an abort, resolve with a run of the cases that had finished. Default: reject. */
  readonly keepPartial?: boolean;
}

/**
 * Runs and scores every case. A failed call is a failed case; only bad options or an abort reject.
 *
 * @example
 * const run = await evaluate({ cases, complete, scorers: { exact: exact() } }, { signal });
 */
export async function evaluate(options: EvaluateOptions, call?: Call): Promise<EvalRun> {
  checkOptions("evaluate", options, {
    ...paceRules,
    cases: accepts.required(
      accepts.list(
        { expected: 'a case with a text "id"', test: (each) => isRecord(each) && accepts.text.test(each.id) },
        1,
      ),
    ),
    scorers: accepts.required({
      expected: "an object of scorers, such as { exact: exact() }",
      test: (scorers) => isRecord(scorers) && Object.values(scorers).every(accepts.function.test),
    }),
    complete: accepts.function,
    request: accepts.function,
    task: accepts.function,
    keepPartial: accepts.boolean,
  });
  const { cases, scorers } = options;
  const ids = new Set<string>();
  for (const { id } of cases) {
    if (ids.has(id)) throw new TypeError(`evaluate: two cases have the id "${id}". Ids must differ.`);
    ids.add(id);
  }
  const task = taskOf(options);
  const finished = new Map<EvalCase, CaseResult>();
  const work = async (each: EvalCase): Promise<unknown> => finished.set(each, await runCase(each, task, scorers, call));
  await eachCase(cases, work, options, call).catch((error: unknown) => {
    if (!(options.keepPartial && call?.signal?.aborted)) throw error;
  });
  const results = cases.flatMap((each) => finished.get(each) ?? []);
  return summarize(results, Object.keys(scorers));
}

function taskOf({ cases, complete, request, task }: EvaluateOptions): Complete<EvalCase, unknown> {
  if (task && !complete && !request) return async (evalCase, call = {}) => task(evalCase, call);
  if (task || !complete) throw new TypeError('evaluate: give either "complete" (with "request" if needed) or "task".');
  if (request) return async (evalCase, call) => complete(await request(evalCase), call);
  const bare = cases.find(({ input }) => typeof input !== "string");
  if (bare) throw new TypeError(`evaluate: case "${bare.id}" has no "input". Add one, or give "request".`);
  return ({ input = "" }, call) => complete({ messages: [{ role: "user", content: input }] }, call);
}
