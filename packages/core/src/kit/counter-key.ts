import type { By } from "../scope.js";
import { sha256 } from "./sha256.js";

const longestPlainScope = 128;

/** Names a `by` inside a counter's key. A function is known by its source, which is the same in every process. */
export function nameOfBy<Req>(by: By<Req> | undefined): string {
  return typeof by === "string" ? JSON.stringify(by) : by ? `fn-${sha256(String(by)).slice(0, 8)}` : "all";
}

/** The key of one scope's counter. Its length is bounded, whatever a caller puts in `metadata`. */
export function counterKey(prefix: string, scope: string | undefined): string {
  if (scope === undefined) return prefix;
  return scope.length > longestPlainScope ? `${prefix}#${sha256(scope)}` : `${prefix}=${scope}`;
}
