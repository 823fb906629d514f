import type { z } from "zod";
import { refuse } from "./failure.js";

type Issue = z.core.$ZodIssue;

/** Checks a value, and refuses its first bad field by name. `path` is where the value lies in the body. */
export function readFields<T>(schema: z.ZodType<T>, value: unknown, path: readonly PropertyKey[] = []): T {
  const read = schema.safeParse(value);
  return read.success ? read.data : refuseIssue(read.error.issues[0], path);
}

function refuseIssue(issue: Issue | undefined, base: readonly PropertyKey[]): never {
  const path = [...base, ...(issue?.path ?? [])];
  if (issue?.code === "unrecognized_keys") refuse(nameOf([...path, issue.keys[0] ?? ""]), "is not supported");
  if (issue?.code === "invalid_union") {
    // The choice that got furthest is the one that was meant.
    const meant = issue.errors.flat().find((inner) => inner.path.length > 0 || inner.code === "unrecognized_keys");
    if (meant) refuseIssue(meant, path);
  }
  return refuse(nameOf(path), `is not valid: ${issue?.message.replace(/^Invalid (input|option): /, "")}`);
}

function nameOf(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return steps.join("").replace(/^\./, "") || "body";
}
