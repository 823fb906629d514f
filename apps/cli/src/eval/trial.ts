import { basename } from "node:path";
import {
  compare,
  type EvalCase,
  type EvalRun,
  evaluate,
  type PairwiseComparison,
  pairwiseJudge,
  type ScoreComparison,
} from "@llayer/evals";
import { loadCases } from "@llayer/evals/file";
import { UsageError, wholeNumber } from "../command.js";
import { checkEncoding } from "../inputs.js";
import { progress } from "../progress.js";
import { checkCassettePath, checkReportPath } from "../replaceable.js";
import { type Asking, askingsOf } from "./asking.js";
import type { TrialValues } from "./flags.js";
import { openLineup } from "./lineup.js";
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
}

export async function readCases(positionals: readonly string[], { encoding }: TrialValues): Promise<EvalCase[]> {
  const [path] = positionals;
  if (!path || positionals.length > 1) throw new UsageError("Give one file of cases. See --help.");
  checkEncoding(encoding);
  return loadCases(path, { encoding });
}

/** Runs each model with each prompt, one run after another, so that none slows its rival. */
export async function runTrial(cases: readonly EvalCase[], values: TrialValues, signal: AbortSignal): Promise<Trial> {
  await checkReportPath(values.report);
  if (values.record) await checkCassettePath(values.cassette);
  const concurrency = wholeNumber("concurrency", values.concurrency ?? "4");
  const askings = await askingsOf(values, cases);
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
    const runs: NamedRun[] = [];
    for (const { name: model, isSimulated: simulated, complete } of lineup.models) {
      for (const { path, request } of askings) {
        const name = path && askings.length > 1 ? promptName(path, askings) : model;
        const run = await withBar(name, (pace) => evaluate({ cases, scorers, complete, request, ...pace }, { signal }));
        runs.push({ name, model, prompt: path, simulated, ...run });
      }
    }
    const comparisons: Comparison[] = [];
    const [first, ...rivals] = runs;
    for (const second of rivals) {
      if (!first) break;
      const judged =
        pairwise &&
        (await withBar("Judging", (pace) => pairwiseJudge(first, second, { ...pairwise, ...pace }, { signal })));
      comparisons.push({ first: first.name, second: second.name, scores: compare(first, second), pairwise: judged });
    }
    const caveats = [...lineup.caveats, ...askings.flatMap((asking) => unpinned(asking, runs))];
    return { cases: cases.length, scorers: Object.keys(scorers), runs, comparisons, caveats };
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
    return [...fault(`${name}: the call failed, and scored 0,`, calls), ...scoring];
  });
  const ofJudge = comparisons.flatMap(({ second, pairwise }) =>
    fault(`${second}: the pairwise judge failed`, pairwise?.results.flatMap(({ error }) => error ?? []) ?? []),
  );
  return [...ofRuns, ...ofJudge];
}
