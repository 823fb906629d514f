import { isRecord } from "@llayer/core/kit";
import { asString } from "@llayer/stream-normalizer";
import type { Fields } from "@llayer/stream-normalizer/format";

/** The lists that `addUp` made. It extends them in place, since log probabilities come with every chunk. */
const sums = new WeakSet<unknown[]>();

function joined(before: unknown[], more: readonly unknown[]): unknown[] {
  const list = sums.has(before) ? before : [...before];
  sums.add(list);
  for (const item of more) list.push(item);
  return list;
}

/** Lists are joined, and a null says nothing new. In a nested object, what arrives in pieces is joined too. */
export function addUp(sum: Fields, next: Fields, joinsText: boolean): Fields {
  const added = Object.entries(next).map(([name, value]): [string, unknown] => {
    const before = Object.hasOwn(sum, name) ? sum[name] : undefined;
    if (Array.isArray(before) && Array.isArray(value)) return [name, joined(before, value)];
    if (isRecord(before) && isRecord(value)) return [name, addUp(before, value, true)];
    const isPiece = joinsText && /^(transcript|data|arguments)$/.test(name) && typeof before === "string";
    return [name, isPiece ? before + (asString(value) ?? "") : (value ?? before ?? null)];
  });
  return { ...sum, ...Object.fromEntries(added) };
}
