import type { z } from "zod";

const literal = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?)$/;

/** A variable always gives text. This reads it as a number or a flag, in place, where the schema asks for one. */
export function withTypedText(schema: z.ZodType, settings: unknown): unknown {
  function mend(issue: z.core.$ZodIssue, above: readonly PropertyKey[]): void {
    const path = [...above, ...issue.path];
    if (issue.code === "invalid_union") for (const inner of issue.errors.flat()) mend(inner, path);
    if (issue.code !== "invalid_type" || !["number", "int", "boolean"].includes(issue.expected)) return;
    const parent = Object(path.slice(0, -1).reduce((value, step) => Object(value)[step], settings));
    const name = path.at(-1) ?? "";
    const text: unknown = parent[name];
    if (typeof text === "string" && literal.test(text)) parent[name] = JSON.parse(text);
  }
  for (const issue of schema.safeParse(settings).error?.issues ?? []) mend(issue, []);
  return settings;
}
