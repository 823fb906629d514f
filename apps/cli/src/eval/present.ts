import { writeReport } from "../report/index.js";
import type { Section, TableSection, TextSection } from "../report/sections.js";
import { table } from "../table.js";
import { oneLine, paint } from "../terminal.js";
import type { TrialValues } from "./flags.js";
import { repliesTable } from "./sections.js";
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
  const { title, trial, data, passes = [], problems } = findings;
  const sections = findings.sections.filter((section) => section.type !== "table" || section.rows.length > 0);
  const passed = problems.length === 0;
  if (json) {
    console.log(JSON.stringify({ version: 1, passed, problems, ...data, ...trial }));
    for (const problem of problems) console.error(oneLine(problem));
  } else {
    const lines = [
      ...trial.caveats.map((caveat) => paint("yellow", oneLine(caveat))),
      ...passes.map((pass) => `${paint("green", "pass")}  ${oneLine(pass)}`),
      ...problems.map((problem) => `${paint("red", "FAIL")}  ${oneLine(problem)}`),
    ];
    const tables = sections.filter((section) => section.type === "table").map(tableText);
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
        ...trial.runs.map(repliesTable),
      ],
    });
    console.error(oneLine(`Wrote ${report}.`));
  }
  return passed ? 0 : 1;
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
