import type { CaseResult, EvalCase } from "@llayer/evals";
import type { Cell, TableSection } from "../report/sections.js";
import { oneLine } from "../terminal.js";
import { dollars, milliseconds, percent } from "./figures.js";
import type { NamedRun, Trial } from "./trial.js";

const maxFailuresShown = 20;
const maxExcerptLength = 48;

/** A case passes where its call was answered and every scorer gave it full marks. */
function hasFailed({ error, scores, scorerErrors }: CaseResult): boolean {
  return (
    error !== undefined || Object.keys(scorerErrors).length > 0 || Object.values(scores).some(({ score }) => score < 1)
  );
}

export function failedIdsOf({ results }: NamedRun): string[] {
  return results.filter(hasFailed).map((result) => result.case.id);
}

/** For the terminal: the cases that fell short in one run, the lowest scores first. */
export function failuresTable({ name, results, scores }: NamedRun): TableSection {
  const failed = results.filter(hasFailed).sort((one, other) => totalOf(one) - totalOf(other));
  const more =
    failed.length > maxFailuresShown ? ` The lowest ${maxFailuresShown} are shown; --report and --json have more.` : "";
  const scorers = Object.keys(scores);
  return {
    type: "table",
    title: `Failed cases: ${name}`,
    note: `${failed.length} of ${results.length} scored less than 100%.${more}`,
    columns: ["Case", "Expected", "Reply", ...scorers],
    rows: failed
      .slice(0, maxFailuresShown)
      .map((result) => [
        result.case.id,
        excerpt(asText(result.case.expected)),
        excerpt(replyOf(result)),
        ...scorers.map((scorer) => percent(result.scores[scorer]?.score)),
      ]),
  };
}

/** For the report: a row for each case, and a column for each run. */
export function repliesTable({ runs }: Trial): TableSection {
  const byRun = runs.map(({ results }) => new Map(results.map((result) => [result.case.id, result])));
  const rows = (runs[0]?.results ?? []).map(({ case: evalCase }) => {
    const results = byRun.map((each) => each.get(evalCase.id));
    const finished = results.filter((result) => result !== undefined);
    const failures = finished.filter(hasFailed).length;
    // Where the runs disagree is what a reader compares them for.
    const rank = failures === 0 ? 2 : failures === finished.length ? 1 : 0;
    return { evalCase, results, rank, total: finished.reduce((sum, result) => sum + totalOf(result), 0) };
  });
  const passes = (run: NamedRun): number => run.results.length - failedIdsOf(run).length;
  return {
    type: "table",
    title: runs.length > 1 ? "Replies side by side" : "Replies",
    note:
      runs.length > 1
        ? "Cases on which the runs differ come first, then those that all failed."
        : "The lowest scores first.",
    columns: [
      "Case",
      "Input",
      "Expected",
      ...runs.map((run) => `${run.name}\n${passes(run)} of ${run.results.length} passed`),
    ],
    rows: rows
      .sort((one, other) => one.rank - other.rank || one.total - other.total)
      .map(({ evalCase, results }) => [
        evalCase.id,
        inputOf(evalCase),
        asText(evalCase.expected),
        ...results.map(replyCell),
      ]),
  };
}

function replyCell(result: CaseResult | undefined): Cell {
  if (!result) return "(not run)";
  const { error, scores, scorerErrors, latencyMs, cost } = result;
  const grades = [
    ...Object.entries(scores).map(
      ([name, { score, reason }]) => `${name} ${percent(score)}${reason ? `: ${reason}` : ""}`,
    ),
    ...Object.entries(scorerErrors).map(([name, message]) => `${name} failed: ${message}`),
  ];
  const spent = `${milliseconds(latencyMs)}${cost === undefined ? "" : `, ${dollars(cost)}`}`;
  const cell = { text: replyOf(result), detail: [...(error ? [] : grades), spent].join("\n") };
  if (!hasFailed(result)) return { ...cell, verdict: "PASS", tone: "good" };
  return { ...cell, verdict: error ? "ERROR" : "FAIL", tone: totalOf(result) > 0 ? "warning" : "bad" };
}

function replyOf({ error, output = "" }: CaseResult): string {
  return error ? `${error.kind}: ${error.message}` : output;
}

function inputOf({ input, variables = {} }: EvalCase): string {
  const fields = Object.entries(variables).map(([name, value]) => `${name}: ${asText(value)}`);
  return [...(input === undefined ? [] : [input]), ...fields].join("\n");
}

function totalOf({ scores }: CaseResult): number {
  return Object.values(scores).reduce((sum, { score }) => sum + score, 0);
}

function asText(value: unknown = ""): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

function excerpt(text: string): string {
  const characters = [...oneLine(text.slice(0, 1_000)).trim()];
  return characters.slice(0, maxExcerptLength).join("") + (characters.length > maxExcerptLength ? "…" : "");
}
