import type { RedactOptions } from "@llayer/pii";
import { type CuedText, identityOf } from "../documents/cued.js";
import { applyEdits, type Edit, type Field } from "../documents/field.js";
import { type Value, valuesOf } from "../documents/values.js";
import { hideAll } from "./hide.js";
import { standInsOf } from "./stand-ins.js";

interface Redacted {
  readonly text: string;
  /** How many places were hidden, by type. */
  readonly found: Record<string, number>;
}

/** Replaces the personal data in a file's fields, and nothing else of its text. */
export async function redactFields(
  text: string,
  fields: Iterable<Field>,
  options: RedactOptions,
  signal: AbortSignal,
): Promise<Redacted> {
  const changed = await changedTexts(fields, options, signal);
  const found: Record<string, number> = {};
  const uniqueKey = keyNumbering();
  function* edits(): Generator<Edit> {
    for (const value of valuesOf(fields)) {
      const redacted = changed.get(identityOf(value));
      if (redacted === undefined) continue;
      const standIns = standInsOf(value.text, redacted);
      for (const { type } of standIns) found[type] = (found[type] ?? 0) + 1;
      yield* value.inFile([...standIns, ...uniqueKey(value, redacted)]);
    }
  }
  const result = applyEdits(text, edits());
  // `redact` renames what already looks like a placeholder, and here nothing would restore it.
  const { literal, ...personal } = found;
  if (Object.keys(personal).length === 0) return { text, found: personal };
  if (literal || (options.mode === "placeholder" && holdsPlaceholder(text, personal))) {
    throw new Error("The text already holds placeholders, which new ones could be mistaken for. Use --mode mask.");
  }
  return { text: result, found };
}

function holdsPlaceholder(text: string, found: object): boolean {
  const labels = Object.keys(found).map((type) => type.toUpperCase().replaceAll("-", "_"));
  return new RegExp(`<(?:${labels.join("|")})_\\d{1,9}>`).test(text);
}

async function changedTexts(
  fields: Iterable<Field>,
  options: RedactOptions,
  signal: AbortSignal,
): Promise<Map<string, string>> {
  const distinct = new Map<string, CuedText>();
  for (const { key, text } of valuesOf(fields)) distinct.set(identityOf({ key, text }), { key, text });
  const hidden = await hideAll([...distinct.values()], options, signal);
  const changed = new Map<string, string>();
  for (const [index, [identity, { text }]] of [...distinct].entries()) {
    const redacted = hidden[index] ?? text;
    if (redacted !== text) changed.set(identity, redacted);
  }
  return changed;
}

/** Two keys that are both masked as [EMAIL] would be one entry, so the second becomes "[EMAIL] (2)". */
function keyNumbering(): (value: Value, redacted: string) => Edit[] {
  const countsByMap = new WeakMap<object, Map<string, number>>();
  return ({ siblings, text: { length } }, redacted) => {
    if (!siblings) return [];
    const counts = countsByMap.get(siblings) ?? new Map<string, number>();
    const count = (counts.get(redacted) ?? 0) + 1;
    countsByMap.set(siblings, counts.set(redacted, count));
    return count > 1 ? [{ start: length, end: length, text: ` (${count})` }] : [];
  };
}
