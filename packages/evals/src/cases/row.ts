import { isRecord } from "@llayer/core/kit";

/** One case as its file has it. */
export interface Row {
  readonly line: number;
  readonly value: unknown;
}

const maxCases = 100_000;
export const maxDepth = 64;
export const knownFields: readonly string[] = ["id", "input", "expected"];

export function lineError(line: number, problem: string): TypeError {
  return new TypeError(`line ${line}: ${problem}`);
}

/** Adds a row, and refuses as soon as there are too many. */
export function addRow(rows: Row[], row: Row): void {
  if (rows.push(row) > maxCases) throw lineError(row.line, `there are more than ${maxCases} cases. Split the file.`);
}

/** Where an object is only a wrapper, as `{ "cases": [...] }` is, the name of its list of cases. */
export function wrappedListName(value: unknown): string | undefined {
  if (!isRecord(value) || isCase(value)) return undefined;
  const names = Object.entries(value).flatMap(([name, list]) =>
    Array.isArray(list) && (name === "cases" ? list.every(isRecord) : list.some(isCase)) ? name : [],
  );
  return names.length === 1 ? names[0] : names.find((name) => name === "cases");
}

function isCase(value: unknown): boolean {
  return isRecord(value) && Object.keys(value).some((name) => /^\s*(input|expected)\s*$/i.test(name));
}

/** 1.10, 007 and long ids would change by becoming numbers, so they stay text. */
export function printsAsWritten(numeral: string): boolean {
  return String(Number(numeral)) === numeral;
}
