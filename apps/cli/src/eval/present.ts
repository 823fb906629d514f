import { writeReport } from "../report/index.js";
import type { Section, TableSection, TextSection } from "../report/sections.js";
import { table } from "../table.js";
import { oneLine, paint } from "../terminal.js";
import type { TrialValues } from "./flags.js";
import { failedIdsOf, failuresTable, repliesTable } from "./replies.js";
import type { Trial } from "./trial.js";

interface Findings {
  readonly title: string;
  readonly trial: Trial;
  /** Further fields for --json. */
  readonly data: object;
  /** Tables go to the terminal and the report; the rest, to the report alone. */
  readonly sections: readonly Section[];
  /** The checks that were asked for, and passed. */
  readonly passes?: readonly string[];
  readonly problems: readonly string[];
}

/** Prints before it writes the report, so that a bad path loses nothing that was paid for. Gives the exit code. */
export async function present(findings: Findings, { json, report }: TrialValues): Promise<number> {
  const { title, trial, data, passes = [] } = findings;
  const problems = trial.isInterrupted ? [interruption(trial), ...findings.problems] : findings.problems;
  const sections = findings.sections.filter((section) => section.type !== "table" || section.rows.length > 0);
  const passed = problems.length === 0;
  if (json) {
    const runs = trial.runs.map((run) => ({ ...run, failedCases: failedIdsOf(run) }));
    console.log(JSON.stringify({ version: 1, passed, problems, ...data, ...trial, runs }));
    for (const problem of problems) console.error(oneLine(problem));
  } else {
    const lines = [
      ...trial.caveats.map((caveat) => paint("yellow", oneLine(caveat))),
      ...passes.map((pass) => `${paint("green", "pass")}  ${oneLine(pass)}`),
      ...problems.map((problem) => `${paint("red", "FAIL")}  ${oneLine(problem)}`),
    ];
    const failures = trial.runs.map(failuresTable).filter(({ rows }) => rows.length > 0);
    const tables = [...failures, ...sections.filter((section) => section.type === "table")].map(tableText);
    console.log([...tables, lines.join("\n")].join("\n\n").trimEnd());
  }
  if (report !== undefined) {
    const models = new Set(trial.runs.map(({ model }) => model));
    await writeReport(report, {
      title,
      subtitle: `${trial.cases} ${trial.cases === 1 ? "case" : "cases"} on ${[...models].join(", ")}`,
      sections: [
        ...banner("Failed", "bad", problems),
        ...banner("Passed", "good", passes),
        ...banner("Before you read the figures", "warning", trial.caveats),
        ...sections,
        repliesTable(trial),
      ],
    });
    console.error(oneLine(`Wrote ${report}.`));
  }
  if (trial.isInterrupted) return 130;
  return passed ? 0 : 1;
}

function interruption({ runs, cases }: Trial): string {
  const counts = runs.map(({ name, results }) => `${results.length} of ${cases} cases for ${name}`);
  return `Interrupted. These figures are partial: ${counts.join(", ")}.`;
}

function tableText({ title = "", note = "", columns, rows }: TableSection): string {
  const plain = rows.map((row) => row.map((cell) => (typeof cell === "object" ? cell.text : cell)));
  return [paint("cyan", oneLine(title)), note && paint("dim", oneLine(note)), table(columns, plain)]
    .filter(Boolean)
    .join("\n");
}

function banner(title: string, tone: TextSection["tone"], lines: readonly string[]): TextSection[] {
  return lines.length === 0 ? [] : [{ type: "text", title, tone, text: lines.join("\n") }];
}
