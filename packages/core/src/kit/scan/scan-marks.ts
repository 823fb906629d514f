import type { Native, NativeEvent } from "../../native.js";
import { isRecord } from "../json.js";
import { type Marked, rewriteRemainder, tokenListKeys } from "../texts/remainder.js";
import { type PieceScan, scanJsonPieces, scanPieces } from "./json-pieces.js";
import { rewriteJsonText } from "./json-text.js";
import type { ReplyScan, ScanPass } from "./scan-result.js";
import { type ScanRule, scanText } from "./scanner.js";

/** Passes the texts of a mark through the "data" rules. */
export function scanMark<Owner extends Marked>(owner: Owner, scan: ReplyScan, pass: ScanPass): Owner {
  let rules: readonly ScanRule[] | undefined;
  return rewriteRemainder(owner, (text) => {
    const known = rules ?? scan.rules("data", pass);
    rules = known;
    if (known.length === 0) return text;
    // A hosted tool's arguments are JSON in a string, and must stay valid.
    return /^\s*[{[]/.test(text) ? rewriteJsonText(text, (inner) => scanText(known, inner)) : scanText(known, text);
  });
}

/** Log probabilities spell out the text that a rule took away. */
export function withoutTokenLists<Owner extends { readonly native?: Native }>(owner: Owner): Owner {
  const fields = emptied(owner.native?.fields);
  const isChanged = owner.native && isRecord(fields) && fields !== owner.native.fields;
  return isChanged ? { ...owner, native: { ...owner.native, fields } } : owner;
}

function emptied(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  let isChanged = false;
  const entries = Object.entries(value).map(([name, inner]): [string, unknown] => {
    const isList = tokenListKeys.has(name) && inner !== null && Object.keys(inner ?? {}).length > 0;
    const kept = isList ? (Array.isArray(inner) ? [] : null) : emptied(inner);
    isChanged ||= kept !== inner;
    return [name, kept];
  });
  if (!isChanged) return value;
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

/** Scans a stream's native events, each in its place. A fragment keeps only what its text can release so far. */
export function nativeEventScan(scan: ReplyScan): (event: NativeEvent) => NativeEvent {
  const open = new Map<string, PieceScan>();
  return (given) => {
    const marked = scanMark(given, scan, "events");
    const event = scan.hides ? withoutTokenLists(marked) : marked;
    const { fragment } = event;
    if (!fragment) return event;
    const { key, channel, isLast } = fragment;
    const pieces =
      open.get(key) ??
      (channel === "json" ? scanJsonPieces(scan.rules("data", "events")) : scanPieces(scan.rules(channel, "events")));
    if (isLast) open.delete(key);
    else open.set(key, pieces);
    const text = pieces.take(fragment.text) + (isLast ? pieces.end() : "");
    return text === fragment.text ? event : { ...event, fragment: { ...fragment, text } };
  };
}
