import { type EvalCase, precisionRecall } from "@llayer/evals";
import { loadBaseline, saveBaseline } from "@llayer/evals/file";
import { type Command, messageOf, readArguments, UsageError } from "../command.js";
import { checkApart, checkReplaceable } from "../replaceable.js";
import { modelNames } from "../session.js";
import { fraction, trialFlags, trialHelp } from "./flags.js";
import { checkGates, type Gates } from "./gates.js";
import { readPlan } from "./plan.js";
import { present } from "./present.js";
import { comparisonTables, confusionTable, latencyChart, scoresChart, scoresTable, spendTable } from "./sections.js";
import { faultsOf, runTrial } from "./trial.js";

const text = { type: "string" } as const;
const maxLabels = 100;

export const command: Command = {
  help: `Usage: llayer eval CASES [options]

Scores a model's replies to the cases in a JSONL, JSON, CSV, TSV, YAML or .xlsx file, or in - for stdin.
It names the cases that failed, and gives 95% confidence intervals. Ctrl-C shows what had finished.
A case has "input", "expected", an optional "id", and any other fields that the prompt reads.
Exits with 1 on a regression, a score below the minimum, or a failed call or scorer.

  --prompt FILE       A prompt template. Repeat it to compare each with the first; the last is the one that is
                      checked and saved. Default: each input is sent as it is.
  --confusion         Read replies as labels: precision, recall and a confusion matrix, of up to ${maxLabels} labels.
  --min-score N       Fail where a scorer's mean is below this, from 0 to 1.
  --baseline FILE     Fail where a scorer's mean has fallen, or a saved case is missing or edited.
  --tolerance N       How far a mean may fall, from 0 to 1. Default: 0.
  --save-baseline FILE  Save the scores, if the run passes.
${trialHelp}

Example: llayer eval apps/cli/examples/eval/tickets.jsonl --prompt apps/cli/examples/eval/plain.prompt --prompt apps/cli/examples/eval/defined.prompt --model simulator/keywords --confusion`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, {
      ...trialFlags,
      confusion: { type: "boolean" },
      "min-score": text,
      baseline: text,
      tolerance: text,
      "save-baseline": text,
    });
    if (modelNames(values).length > 1) throw new UsageError("eval takes one --model. To compare models, use bench.");
    const { "min-score": minScore, baseline, tolerance, "save-baseline": saveTo } = values;
    if (tolerance !== undefined && baseline === undefined) throw new UsageError("--tolerance needs --baseline.");
    if ((minScore ?? baseline ?? saveTo) !== undefined && values.scorer?.every((spec) => spec === "pairwise")) {
      throw new UsageError("pairwise gives a run no score of its own to check or save. Add another --scorer.");
    }
    const gates: Gates = {
      minScore: minScore === undefined ? undefined : fraction("min-score", minScore),
      tolerance: fraction("tolerance", tolerance ?? "0"),
      baseline: baseline === undefined ? undefined : await loadBaseline(baseline),
    };
    checkApart({ report: values.report, cassette: values.cassette, "save-baseline": saveTo });
    await checkReplaceable("save-baseline", saveTo, "a baseline", (path) => loadBaseline(path).then(() => true));
    const plan = await readPlan(positionals, values, signal);
    if (values.confusion) checkLabels(plan.cases);

    const trial = await runTrial(plan, values, signal);
    const candidate = trial.runs.at(-1);
    if (!candidate) throw new Error("Nothing was run.");
    const { passes, problems } = trial.isInterrupted ? { passes: [], problems: [] } : checkGates(candidate, gates);
    problems.unshift(...faultsOf(trial));
    if (saveTo !== undefined) {
      if (problems.length > 0 || trial.isInterrupted) {
        problems.push(`The baseline ${saveTo} was not saved, because the run failed.`);
      } else {
        await saveBaseline(saveTo, candidate).then(
          () => passes.push(`Saved the baseline ${saveTo}.`),
          (error: unknown) => problems.push(`Cannot write the baseline ${saveTo}: ${messageOf(error)}`),
        );
      }
    }
    const ignoreCase = values["ignore-case"] ?? false;
    const confusion = values.confusion
      ? trial.runs.map((run) => ({ run: run.name, ...precisionRecall(run, { ignoreCase }) }))
      : undefined;
    const sections = [
      scoresTable(trial),
      ...(trial.scorers.length > 0 ? [scoresChart(trial)] : []),
      latencyChart(trial),
      ...comparisonTables(trial),
      ...(confusion ?? []).map((each) => confusionTable(each.run, each)),
      spendTable(trial),
    ];
    const title = `Evaluation of ${plan.name}`;
    return present({ title, trial, data: { confusion }, sections, passes, problems }, values);
  },
};

function checkLabels(cases: readonly EvalCase[]): void {
  const bare = cases.find(({ expected }) => expected === undefined);
  if (bare) throw new Error(`Case "${bare.id}" has no "expected", which --confusion needs.`);
  const { size } = new Set(cases.map(({ expected }) => JSON.stringify(expected)));
  if (size > maxLabels) throw new Error(`The cases expect ${size} different labels; --confusion takes ${maxLabels}.`);
}
