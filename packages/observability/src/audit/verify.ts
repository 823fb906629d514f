import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import { type ChainEnd, chainEndRule, chainStart, hasher } from "./entry.js";

export interface VerifyAuditOptions {
  /** The key that the chain was written with. */
  readonly key?: string;
  /** The entry before the first one given. Default: the chain is given from its start. */
  readonly after?: ChainEnd;
  /** An entry kept elsewhere, which the chain must hold. Without it, a cut tail goes unseen. */
  readonly reaches?: ChainEnd;
}

export type AuditVerdict =
  | { readonly ok: true; readonly entries: number }
  | {
      readonly ok: false;
      /** The place in the chain of the first broken entry. */
      readonly sequence: number;
      readonly reason: "unreadable" | "unknown-version" | "out-of-order" | "altered" | "truncated";
    };

/**
 * Checks a chain of entries, or of their JSON lines, and names the first broken one.
 *
 * @example
 * const verdict = await verifyAudit(text.split("\n"), { key });
 */
export async function verifyAudit(
  entries: Iterable<unknown> | AsyncIterable<unknown>,
  options: VerifyAuditOptions = {},
): Promise<AuditVerdict> {
  checkOptions("verifyAudit", options, { key: accepts.text, after: chainEndRule, reaches: chainEndRule });
  const { key, after = chainStart, reaches } = options;
  const hashOf = hasher(key);
  let last = after;
  for await (const given of entries) {
    if (typeof given === "string" && given.trim() === "") continue;
    const sequence = last.sequence + 1;
    const entry = typeof given === "string" ? parse(given) : given;
    if (!isRecord(entry) || typeof entry.hash !== "string") return { ok: false, sequence, reason: "unreadable" };
    const { hash, ...fields } = entry;
    if (fields.version !== 1) return { ok: false, sequence, reason: "unknown-version" };
    const isReplaced = reaches?.sequence === sequence && reaches.hash !== hash;
    if (hash !== (await hashOf(fields).catch(() => undefined))) return { ok: false, sequence, reason: "altered" };
    if (fields.sequence !== sequence || fields.previous !== last.hash)
      return { ok: false, sequence, reason: "out-of-order" };
    if (isReplaced) return { ok: false, sequence, reason: "altered" };
    last = { sequence, hash: entry.hash };
  }
  if (reaches && reaches.sequence > last.sequence)
    return { ok: false, sequence: last.sequence + 1, reason: "truncated" };
  return { ok: true, entries: last.sequence - after.sequence };
}

function parse(line: string): unknown {
  try {
    return JSON.parse(line.trim()); // `trim` takes a byte-order mark too
  } catch {
    return undefined;
  }
}
