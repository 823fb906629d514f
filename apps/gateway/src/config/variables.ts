import { isRecord } from "@llayer/core/kit";
import { ConfigError, pathText } from "./error.js";

export type Environment = Readonly<Record<string, string | undefined>>;

const reference = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-([^{}]*))?\})?/g;
const mostDepth = 32;

/** Fills in variables after parsing, so that no value can change the file's structure. */
export function substitute(settings: unknown, environment: Environment): unknown {
  const problems: string[] = [];

  function fill(text: string, path: readonly PropertyKey[]): string {
    return text.replace(reference, (whole, name?: string, fallback?: string) => {
      if (whole === "$${") return "${";
      const given = name && Object.hasOwn(environment, name) ? environment[name] : undefined;
      const value = given || fallback;
      if (value !== undefined) return value;
      const problem = name ? `the variable ${name} is not set` : `write a variable as \${NAME} or \${NAME:-default}`;
      problems.push(`${pathText(path)}: ${problem}.`);
      return "";
    });
  }

  function visit(value: unknown, path: readonly PropertyKey[]): unknown {
    if (path.length > mostDepth) throw new ConfigError(`settings may nest at most ${mostDepth} levels deep.`);
    if (typeof value === "string") return fill(value, path);
    if (Array.isArray(value)) return value.map((item, index) => visit(item, [...path, index]));
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, visit(item, [...path, key])]));
  }

  const filled = visit(settings, []);
  if (problems.length > 0) throw new ConfigError(problems.join("\n"));
  return filled;
}
