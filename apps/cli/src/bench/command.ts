import { type Command, readArguments, UsageError } from "../command.js";
import { trialFlags, trialHelp } from "../eval/flags.js";
import { readPlan } from "../eval/plan.js";
import { present } from "../eval/present.js";
import { comparisonTables, latencyChart, scoresChart, scoresTable, spendTable } from "../eval/sections.js";
import { faultsOf, runTrial } from "../eval/trial.js";
import { qualityTiles, standingOf, standingsTable, valueChart } from "./standings.js";

export const command: Command = {
  help: `Usage: llayer bench CASES --model A --model B [options]

Runs the same cases on each model, and sets them side by side: quality with a 95% interval, latency, cost, and cost
for each point of quality. Quality is the first scorer's mean. Cases are as for eval.
Exits with 1 where a call or a scorer failed.

  --prompt FILE       A prompt template. Default: each input is sent as it is.
${trialHelp}

Example: llayer bench apps/cli/examples/eval/tickets.jsonl --prompt apps/cli/examples/eval/defined.prompt --model simulator --model simulator/keywords --price simulator/keywords=5,25`,

  async run(args, signal) {
    const { values, positionals } = readArguments(args, trialFlags);
    if ((values.model?.length ?? 0) < 2) throw new UsageError("Give --model at least twice. For one model, use eval.");
    if ((values.prompt?.length ?? 0) > 1) throw new UsageError("bench takes one --prompt. To compare them, use eval.");
    if (values.scorer?.every((spec) => spec === "pairwise")) {
      throw new UsageError("pairwise gives a model no quality of its own. Add another --scorer.");
    }
    const plan = await readPlan(positionals, values, signal);
    const trial = await runTrial(plan, values, signal);
    const [scorer = ""] = trial.scorers;
    const standings = trial.runs.map((run) => standingOf(run, scorer));
    const sections = [
      qualityTiles(standings),
      standingsTable(standings, scorer),
      scoresChart(trial),
      latencyChart(trial),
      ...valueChart(standings),
      ...(trial.scorers.length > 1 ? [scoresTable(trial)] : []),
      ...comparisonTables(trial),
      ...(trial.runs.some(({ judging }) => judging.cost !== 0) ? [spendTable(trial)] : []),
    ];
    const title = `Benchmark on ${plan.name}`;
    return present({ title, trial, data: { standings }, sections, problems: faultsOf(trial) }, values);
  },
};
