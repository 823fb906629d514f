import type { By } from "../scope.js";
import { sha256 } from "./sha256.js";

const longestPlainScope = 128;

/** Names a `by` inside a counter's key. A function is known by its source, which is the same in every process. */
export function nameOfBy<Req>(by: By<Req> | undefined): string {
  return typeof by === "string" ? JSON.stringify(by) : by ? `fn-${sha256(String(by)).slice(0, 8)}` : "all";
}

interface Limit<Req> {
  readonly by?: By<Req> | undefined;
  readonly name?: string | undefined;
}

/** How a limit is known inside its counters' keys. */
interface NamedLimit<Each> {
  readonly limit: Each;
  readonly name: string;
  /** The names that it has without a `name` of its own, and without a twin. The first is the oldest. */
  readonly formerNames: readonly string[];
}

/** Names limits so that no two that count differently meet. Only those of the same `kind` could. */
export function namesOfLimits<Req, Each extends Limit<Req>>(
  owner: string,
  limits: readonly (Each & Limit<Req>)[],
  kindOf: (limit: Each) => string,
): NamedLimit<Each>[] {
  return limits.map((limit) => {
    const { by, name } = limit;
    const source = nameOfBy(by);
    if (name === undefined && typeof by !== "function") return { limit, name: source, formerNames: [] };
    const peers = limits.filter((other) => kindOf(other) === kindOf(limit));
    if (name !== undefined && peers.some((other) => other.name === name && other.by !== by)) {
      throw new TypeError(`${owner}: two limits are named ${JSON.stringify(name)}, but differ in "by". Rename one.`);
    }
    const alike = new Set(
      peers.map((other) => other.by).filter((other) => typeof other === "function" && String(other) === String(by)),
    );
    // Closures from one factory have the same source, so they are told apart by their order.
    const twin = typeof by === "function" && alike.size > 1 ? [...alike].indexOf(by) + 1 : 0;
    const names = typeof by === "function" ? [source] : [];
    if (twin > 0) names.push(`${source}~${twin}`);
    if (name !== undefined) names.push(`name-${JSON.stringify(name)}`);
    return { limit, name: names.at(-1) ?? source, formerNames: names.slice(0, -1) };
  });
}

/** The key of one scope's counter. Its length is bounded, whatever a caller puts in `metadata`. */
export function counterKey(prefix: string, scope: string | undefined): string {
  if (scope === undefined) return prefix;
  return scope.length > longestPlainScope ? `${prefix}#${sha256(scope)}` : `${prefix}=${scope}`;
}
