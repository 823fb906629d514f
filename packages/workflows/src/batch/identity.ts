import { canonicalJson, sha256 } from "@llayer/core/kit";
import type { JournalEntry } from "./journal.js";

export type Identity = Pick<JournalEntry, "id" | "hash">;

/** Names the items of one run. The names are stored, so a change here needs a new journal version. */
export function identifier<Item>(
  idOf: ((item: Item) => string | number) | undefined,
  version: string,
): (item: Item) => Identity {
  const seen = new Map<string, number>();
  function countOf(name: string): number {
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    return count;
  }

  return (item) => {
    const hash = sha256(plainJson([version, item], "an item"));
    // Not the position: a line added at the top must not make every item new.
    if (!idOf) return { id: `${hash.slice(0, 12)}-${countOf(hash)}`, hash };
    const id: unknown = idOf(item);
    if (typeof id !== "string" && typeof id !== "number") {
      throw new TypeError(`batch: "id" must give a string or a number, but gave ${typeof id}.`);
    }
    if (countOf(String(id)) > 1) throw new TypeError(`batch: an earlier item has the id "${id}" too.`);
    return { id: String(id), hash };
  };
}

export function plainJson(value: unknown, what: string): string {
  try {
    return canonicalJson(value);
  } catch (cause) {
    throw new TypeError(`batch: ${what} cannot be journaled. ${cause instanceof Error ? cause.message : ""}`, {
      cause,
    });
  }
}
