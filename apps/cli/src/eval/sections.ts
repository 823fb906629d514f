import type { PrecisionRecall } from "@llayer/evals";
import type { BarSection, TableSection } from "../report/sections.js";
import { dollars, interval, milliseconds, percent, points } from "./figures.js";
import type { Trial } from "./trial.js";

export function scoresTable({ runs }: Trial): TableSection {
  return {
    type: "table",
    title: "Scores",
    columns: ["Run", "Scorer", "Score", "95% interval", "Scored"],
    rows: runs.flatMap(({ name, scores }) =>
      Object.entries(scores).map(([scorer, score]) => [
        name,
        scorer,
        percent(score.mean),
        interval(score),
        score.scored,
      ]),
    ),
  };
}

export function spendTable({ runs }: Trial): TableSection {
  return {
    type: "table",
    title: "Latency and cost",
    columns: ["Run", "Failed", "p50", "p95", "Cost", "Cost of scoring"],
    rows: runs.map(({ name, failed, latency, cost, judging }) => [
      name,
      failed,
      milliseconds(latency?.p50Ms),
      milliseconds(latency?.p95Ms),
      dollars(cost),
      dollars(judging.cost),
    ]),
  };
}

export function comparisonTables({ comparisons }: Trial): TableSection[] {
  const title = `Against ${comparisons[0]?.first}`;
  const verdicts = { first: "worse", second: "better", unclear: "no clear difference" };
  return [
    {
      type: "table",
      title,
      note: "Case by case, in points out of 100. A difference is clear only where its interval excludes 0.",
      columns: ["Run", "Scorer", "Difference", "95% interval", "Verdict"],
      rows: comparisons.flatMap(({ second, scores }) =>
        Object.entries(scores).map(([scorer, { difference, winner }]) => [
          second,
          scorer,
          points(difference?.mean),
          interval(difference, points),
          verdicts[winner],
        ]),
      ),
    },
    {
      type: "table",
      title: `${title}, by the pairwise judge`,
      note: "An answer wins only in both orders. A tie counts as half.",
      columns: ["Run", "Won", "95% interval", "Verdict", "Cost of judging"],
      rows: comparisons.flatMap(({ second, pairwise }) => {
        if (!pairwise) return [];
        const { winRate, winner, judging } = pairwise;
        return [[second, percent(winRate?.mean), interval(winRate), verdicts[winner], dollars(judging.cost)]];
      }),
    },
  ];
}

export function confusionTable(name: string, { labels, matrix, macro }: PrecisionRecall): TableSection {
  return {
    type: "table",
    title: `Confusion matrix: ${name}`,
    note: `A row for each expected label, a column for each reply. Macro F1: ${percent(macro.f1)}.`,
    columns: ["Expected", ...labels.map(({ label }) => label), "(other)", "Precision", "Recall", "F1"],
    rows: labels.map(({ label, precision, recall, f1 }, index) => [
      label,
      ...(matrix[index] ?? []),
      ...[precision, recall, f1].map(percent),
    ]),
  };
}

export function scoresChart({ runs, scorers }: Trial): BarSection {
  return {
    type: "bar",
    title: "Mean scores",
    note: "Whiskers are 95% intervals.",
    yLabel: "Score (%)",
    yMax: 100,
    labels: scorers,
    series: runs.map(({ name, scores }) => {
      const summaries = Object.values(scores);
      return {
        name,
        values: summaries.map(({ mean }) => (mean === undefined ? null : mean * 100)),
        intervals: summaries.map(({ low = 0, high }) => (high ? { low: low * 100, high: high * 100 } : null)),
      };
    }),
  };
}

export function latencyChart({ runs }: Trial): BarSection {
  return {
    type: "bar",
    title: "Latency",
    note: "Of the calls that answered, retries included.",
    yLabel: "Milliseconds",
    labels: ["p50", "p95"],
    series: runs.map(({ name, latency }) => ({ name, values: [latency?.p50Ms ?? null, latency?.p95Ms ?? null] })),
  };
}
