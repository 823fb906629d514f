import { canonicalJson } from "@llayer/core/kit";

/** A check that the adapter failed. */
export class Breach extends Error {
  constructor(
    readonly check: string,
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

export function insist(isMet: boolean, check: string, problem: string, cause?: unknown): asserts isMet {
  if (!isMet) throw new Breach(check, problem, cause);
}

export function insistEqual(actual: unknown, expected: unknown, check: string, what: string): void {
  const [got, wanted] = [canonicalJson(actual), canonicalJson(expected)];
  if (got === wanted) return;
  let agreed = 0;
  while (got[agreed] === wanted[agreed]) agreed++;
  const from = Math.max(0, agreed - 60);
  const excerpt = (text: string): string => (from > 0 ? "…" : "") + text.slice(from, from + 200);
  throw new Breach(check, `${what} should be ${excerpt(wanted)} but is ${excerpt(got)}`);
}
