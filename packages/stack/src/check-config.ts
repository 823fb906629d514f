import { isRecord } from "@llayer/core/kit";
import type { z } from "zod";
import { nearest } from "./nearest.js";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const maxProblems = 20;
const mustBe = "must be ";
const kinds: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  object: "an object",
  record: "an object",
};

/**
 * Parses `value` with a zod schema, or throws a `TypeError` with a line for each problem: a wrong key's path and the
 * nearest valid name, or a wrong value's path and what is accepted. No value is ever printed, as any may be a secret.
 *
 * @example
 * const file = z.strictObject({ port: z.int().min(1), stack: stackSchema });
 * const { port } = checkConfig(file, parsedYaml, "app.yaml");
 */
export function checkConfig<Schema extends z.ZodType>(schema: Schema, value: unknown, owner: string): z.output<Schema> {
  const parsed = schema.safeParse(value, { error: wording });
  if (parsed.success) return parsed.data;
  const problems = [...new Set(parsed.error.issues.flatMap((issue) => problemsOf(issue, [])))];
  const lines = problems.slice(0, maxProblems);
  if (problems.length > maxProblems) lines.push(`There are ${problems.length - maxProblems} more problems.`);
  throw new TypeError(lines.map((line) => `${owner}: ${line}`).join("\n"));
}

/** Writes a path as code would: `models.fast[0].apiKey`. */
function pathText(path: Path): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step).slice(0, 100)}`));
  return steps.join("").replace(/^\./, "");
}

/** The end of a sentence that begins with the path. For unknown keys, it is the valid names, one a line. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return `${mustBe}${kinds[issue.expected] ?? `a ${issue.expected}`}`;
    case "invalid_value":
      return `${mustBe}${issue.values.map((choice) => JSON.stringify(choice)).join(" or ")}`;
    case "too_small":
      return bound(issue.origin, issue.inclusive === false ? "more than" : "at least", issue.minimum);
    case "too_big":
      return bound(issue.origin, issue.inclusive === false ? "less than" : "at most", issue.maximum);
    case "invalid_format":
      return issue.format === "regex" ? `must match ${issue.pattern}` : `${mustBe}a valid ${issue.format}`;
    case "unrecognized_keys": {
      const shape: unknown = issue.inst && Reflect.get(issue.inst._zod.def, "shape");
      return isRecord(shape) ? Object.keys(shape).join("\n") : undefined;
    }
    default:
      return undefined;
  }
}

function bound(origin: string, relation: string, limit: number | bigint): string {
  const unit = origin === "string" ? "character" : origin === "array" ? "item" : undefined;
  return unit ? `must have ${relation} ${limit} ${unit}${limit === 1 ? "" : "s"}` : `${mustBe}${relation} ${limit}`;
}

function problemsOf(issue: Issue, above: Path): string[] {
  const path = [...above, ...issue.path];
  if (issue.code === "unrecognized_keys") return issue.keys.map((key) => unknownKey(path, key, issue.message));
  if (issue.code === "invalid_key") return issue.issues.flatMap((inner) => problemsOf(inner, path));
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [sentence(path, issue.message)];
  // The user meant the choice that has the right kind of value, and the fewest faults.
  const [meant] = issue.errors.filter((faults) => !faults.some(isWrongKind)).sort((a, b) => a.length - b.length);
  return meant ? meant.flatMap((inner) => problemsOf(inner, path)) : [sentence(path, mustBe + accepted(issue))];
}

function isWrongKind(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === "invalid_union") return issue.errors.every((faults) => faults.some(isWrongKind));
  return issue.code === "custom" ? issue.params?.isKind === true : /^invalid_(type|value)$/.test(issue.code);
}

function accepted(issue: Issue): string {
  if (issue.code !== "invalid_union") return issue.message.replace(mustBe, "");
  return [...new Set(issue.errors.flat().filter(isWrongKind).map(accepted))].join(", or ");
}

function unknownKey(path: Path, key: string, validNames: string): string {
  const names = validNames.split("\n").filter(Boolean);
  // A slip in YAML, such as `{ apiKey:sk-1 }`, turns a secret into a key.
  const word = /^[A-Za-z][A-Za-z_-]{0,29}(?![\w-])/.exec(key)?.[0];
  const shown = word === key ? key : `${word ?? ""}…`;
  const guess = nearest(word ?? key, names);
  const advice = guess ? ` Did you mean "${guess}"? The options there are ${names.join(", ")}.` : "";
  return `there is no option "${pathText([...path, shown])}".${advice}`;
}

function sentence(path: Path, ending: string): string {
  const subject = path.length > 0 ? `"${pathText(path)}"` : "the configuration";
  return `${subject}${/^[a-z]/.test(ending) ? "" : ":"} ${ending}${/[.?]$/.test(ending) ? "" : "."}`;
}
