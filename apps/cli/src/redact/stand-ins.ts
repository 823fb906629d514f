import type { Edit } from "../documents/field.js";

interface StandIn extends Edit {
  /** As `--types` names it. */
  readonly type: string;
}

/** What `redact` writes for a value, in any mode. */
export const standIn: RegExp = /\[([A-Z][A-Z_]*)\]|<([A-Z][A-Z_]*)_(?:\d{1,9}|[\da-f]{16})>/g;

/** Finds what each stand-in of a redacted text took the place of, so that all else can stay as it was saved. */
export function standInsOf(original: string, redacted: string): StandIn[] {
  const marks = [...redacted.matchAll(standIn)];
  const found: StandIn[] = [];
  let start = marks[0]?.index ?? 0;
  for (const [position, { 0: text, 1: masked, 2: numbered = "", index }] of marks.entries()) {
    const next = marks[position + 1];
    const kept = redacted.slice(index + text.length, next?.index);
    const wasThere = original.startsWith(text + kept, start);
    const end = next ? original.indexOf(kept, start + (wasThere ? text.length : 1)) : original.length - kept.length;
    const type = (masked ?? numbered).toLowerCase().replaceAll("_", "-");
    if (original.slice(start, end) !== text) found.push({ start, end, text, type });
    start = end + kept.length;
  }
  return found;
}
