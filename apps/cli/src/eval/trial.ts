import { basename } from "node:path";
import {
  compare,
  type EvalRun,
  evaluate,
  type PairwiseComparison,
  pairwiseJudge,
  type ScoreComparison,
} from "@llayer/evals";
import { UsageError, wholeNumber } from "../command.js";
import { notSent } from "../give-up.js";
import { progress } from "../progress.js";
import { checkCassettePath, checkReportPath } from "../replaceable.js";
import { isSimulated, modelNames } from "../session.js";
import type { TrialValues } from "./flags.js";
import { openLineup } from "./lineup.js";
import type { Asking, Plan } from "./plan.js";
import { warmUp } from "./rehearsal.js";
import { scoringOf } from "./scorers.js";

/** One model with one prompt, over every case. */
export interface NamedRun extends EvalRun {
  readonly name: string;
  readonly model: string;
  readonly prompt?: string | undefined;
  readonly simulated: boolean;
}

/** A later run against the first. */
export interface Comparison {
  readonly first: string;
  readonly second: string;
  readonly scores: Readonly<Record<string, ScoreComparison>>;
  readonly pairwise?: PairwiseComparison | undefined;
}

export interface Trial {
  readonly cases: number;
  readonly scorers: readonly string[];
  readonly runs: readonly NamedRun[];
  readonly comparisons: readonly Comparison[];
  readonly caveats: readonly string[];
  /** Whether Ctrl-C cut it short, so that it holds only the cases that had finished. */
  readonly isInterrupted?: true;
}

/** Runs each model with each prompt, one run after another, so that none slows its rival. */
export async function runTrial({ cases, askings }: Plan, values: TrialValues, signal: AbortSignal): Promise<Trial> {
  await checkReportPath(values.report);
  if (values.record) await checkCassettePath(values.cassette, modelNames(values).every(isSimulated));
  const concurrency = wholeNumber("concurrency", values.concurrency ?? "4");
  const lineup = await openLineup(values);
  async function withBar<Result>(label: string, work: (pace: Pace) => Promise<Result>): Promise<Result> {
    const bar = progress(label, cases.length);
    return work({ concurrency, onProgress: ({ done }) => bar.update(done) }).finally(() => bar.close());
  }
  try {
    const { scorers, pairwise } = await scoringOf(values, lineup, cases);
    if (pairwise && lineup.models.length * askings.length < 2) {
      throw new UsageError("--scorer pairwise needs two prompts or two models.");
    }
    if (lineup.models.length * askings.length > 1) await warmUp(signal);
    const runs: NamedRun[] = [];
    for (const { name: model, isSimulated: simulated, complete } of lineup.models) {
      for (const { path, request } of askings) {
        const name = path && askings.length > 1 ? promptName(path, askings) : model;
        const options = { cases, scorers, complete, request, keepPartial: true };
        const run = await withBar(name, (pace) => evaluate({ ...options, ...pace }, { signal }));
        if (run.results.length > 0) runs.push({ name, model, prompt: path, simulated, ...run });
      }
    }
    if (runs.length === 0) signal.throwIfAborted();
    const comparisons: Comparison[] = [];
    const [first, ...rivals] = runs;
    for (const second of rivals) {
      if (!first || second.results.length < cases.length) break;
      const judging =
        pairwise && withBar("Judging", (pace) => pairwiseJudge(first, second, { ...pairwise, ...pace }, { signal }));
      const judged = await judging?.catch((error: unknown) => {
        if (!signal.aborted) throw error;
        return undefined;
      });
      comparisons.push({ first: first.name, second: second.name, scores: compare(first, second), pairwise: judged });
    }
    const caveats = [...lineup.caveats, ...askings.flatMap((asking) => unpinned(asking, runs))];
    const trial = { cases: cases.length, scorers: Object.keys(scorers), runs, comparisons, caveats };
    return signal.aborted ? { ...trial, isInterrupted: true } : trial;
  } finally {
    await lineup.close();
  }
}

interface Pace {
  readonly concurrency: number;
  onProgress(progress: { readonly done: number }): void;
}

function promptName(path: string, askings: readonly Asking[]): string {
  const namesakes = askings.filter((other) => basename(other.path ?? "") === basename(path));
  return namesakes.length > 1 ? path : basename(path);
}

/** A file never chooses where money goes, so its pinned model gives way to --model. */
function unpinned({ path, pinnedModel }: Asking, runs: readonly NamedRun[]): string[] {
  if (!pinnedModel || runs.some(({ model }) => `/${model}`.endsWith(`/${pinnedModel}`))) return [];
  return [`${path} pins the model ${pinnedModel}, which was not used: --model chooses here.`];
}

/** Failed calls and scorers, each kind with its first cause. Scores from such a run are no fair measure. */
export function faultsOf({ runs, comparisons, cases }: Trial): string[] {
  const fault = (what: string, causes: readonly string[]): string[] =>
    causes.length === 0 ? [] : [`${what} on ${causes.length} of ${cases} cases. The first: ${causes[0]}`];
  const ofRuns = runs.flatMap(({ name, results, scores }) => {
    const calls = results.flatMap(({ error }) => error?.message ?? []);
    const scoring = Object.keys(scores).flatMap((scorer) => {
      const causes = results.flatMap(({ scorerErrors }) => scorerErrors[scorer] ?? []);
      return fault(`${name}: the scorer ${scorer} failed`, causes);
    });
    const unsent = calls.filter((message) => message.startsWith(notSent)).length;
    const stop = unsent > 0 ? [`${name}: Stopped early, so ${unsent} of those calls were not sent.`] : [];
    return [...fault(`${name}: the call failed, and scored 0,`, calls), ...stop, ...scoring];
  });
  const ofJudge = comparisons.flatMap(({ second, pairwise }) =>
    fault(`${second}: the pairwise judge failed`, pairwise?.results.flatMap(({ error }) => error ?? []) ?? []),
  );
  return [...ofRuns, ...ofJudge];
}
