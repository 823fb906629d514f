import { isRecord } from "@llayer/core/kit";
import type { EvalCase } from "../run.js";
import { knownFields, lineError, type Row } from "./row.js";

/** Gives every format's rows the same meaning. */
export function toCases(rows: readonly Row[]): EvalCase[] {
  if (rows.length === 0) throw new TypeError("it holds no cases.");
  const lineOfId = new Map<string, number>();
  return rows.map((row, index) => {
    const evalCase = toCase(row, String(index + 1));
    const earlier = lineOfId.get(evalCase.id);
    if (earlier) throw lineError(row.line, `the id "${evalCase.id}" is also that of line ${earlier}. Ids must differ.`);
    lineOfId.set(evalCase.id, row.line);
    return evalCase;
  });
}

function toCase({ line, value }: Row, position: string): EvalCase {
  if (!isRecord(value)) throw lineError(line, 'a case must have named fields, such as "input" and "expected".');
  const known = new Map<string, unknown>();
  const variables: [string, unknown][] = [];
  for (const [written, field] of Object.entries(value)) {
    const name = written.trim().toLowerCase();
    if (known.has(name)) throw lineError(line, `the case has "${name}" twice.`);
    if (!knownFields.includes(name)) variables.push([written.trim(), field]);
    else if (field !== null && field !== "") known.set(name, typeof field === "object" ? field : String(field));
  }
  function textOf(name: string): string | undefined {
    const field = known.get(name);
    if (field === undefined || typeof field === "string") return field;
    throw lineError(line, `"${name}" must be text. Put a list or an object under another name, as a variable.`);
  }
  const input = textOf("input");
  if (input === undefined && variables.length === 0) throw lineError(line, 'the case has no "input" and no variables.');
  return {
    id: textOf("id")?.trim() || position,
    ...(input !== undefined && { input }),
    ...(known.has("expected") && { expected: known.get("expected") }),
    variables: Object.fromEntries(variables),
  };
}
