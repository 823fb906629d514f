import { applyEdits, type Edit, type Field, textOf } from "./field.js";
import { jsonFields } from "./json.js";

/** A field as its reader sees it, with the way back to the file. */
export interface Value extends Pick<Field, "key" | "siblings"> {
  readonly text: string;
  /** Where an offset of `text` lies in the file. */
  place(offset: number): number;
  /** Turns edits of `text` into edits of the file that keep it valid. */
  inFile(edits: readonly Edit[]): readonly Edit[];
}

const maxNesting = 4;
// Keys that say nothing, as in phone: { number }, and the type marks of DynamoDB, MongoDB and Firestore exports.
const wrapperKey = /^(?:[Vv]alue|[Nn]umber|S|N|SS|NS|\$number(?:Long|Int)|(?:string|integer)Value)$/;

/** Every value among the fields. A string that holds JSON, as a tool call's arguments do, gives the values in it. */
export function* valuesOf(fields: Iterable<Field>, outer?: Value, depth = 0): Generator<Value> {
  let pairName: string | undefined;
  for (const field of fields) {
    const key = cueOf(field, pairName);
    const value = valueIn(key === field.key ? field : { ...field, key }, outer);
    if (!field.siblings) pairName = /^(name|key)$/i.test(field.key ?? "") ? value.text : undefined;
    if (depth < maxNesting && holdsJson(value.text)) yield* valuesOf(jsonFields(value.text), value, depth + 1);
    else yield value;
  }
}

function cueOf({ key, outerKey }: Field, pairName: string | undefined): string | undefined {
  // Kubernetes, HAR and Postman write a setting as { name: "DB_PASSWORD", value: "…" }.
  if (pairName && /^value$/i.test(key ?? "")) return pairName;
  return outerKey && wrapperKey.test(key ?? "") ? outerKey : key;
}

function holdsJson(text: string): boolean {
  if (!/^\s*(?:\{\s*"|\[\s*["{[])/.test(text)) return false;
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function valueIn(field: Field, outer: Value | undefined): Value {
  const { start, source, spelling } = field;
  let shifts: Shift[] | undefined;
  function inSource(offset: number): number {
    shifts ??= shiftsOf(field);
    return offset + shiftAt(shifts, offset);
  }
  return {
    // pandas saves a column of whole numbers with ".0" once a cell is empty, and a decimal is no phone or card.
    text: textOf(field).replace(/^(\d{7,19})[.,]0$/, "$1"),
    key: field.key ?? outer?.key,
    siblings: field.siblings,
    place: (offset) => (outer ? outer.place(start + inSource(offset)) : start + inSource(offset)),
    inFile(edits) {
      const own = edits.map((edit) => ({
        start: inSource(edit.start),
        end: inSource(edit.end),
        text: spelling.write?.(edit.text) ?? edit.text,
      }));
      const quoted = spelling.quote?.(applyEdits(source, own));
      const whole = quoted === undefined ? own : [{ start: 0, end: source.length, text: quoted }];
      const moved = whole.map((edit) => ({ ...edit, start: start + edit.start, end: start + edit.end }));
      if (field.alongside) moved.unshift(field.alongside);
      return outer ? outer.inFile(moved) : moved;
    },
  };
}

/** From this offset of the text on, the source is ahead by so much. */
interface Shift {
  readonly from: number;
  readonly by: number;
}

function shiftsOf({ source, spelling: { isQuoted, escapes } }: Field): Shift[] {
  const opening = isQuoted ? 1 : 0;
  const shifts = [{ from: 0, by: opening }];
  if (!escapes) return shifts;
  let saved = 0;
  for (const { 0: found, index } of source.slice(opening, source.length - opening).matchAll(escapes.pattern)) {
    saved += found.length - escapes.read(found).length;
    shifts.push({ from: index + found.length - saved, by: opening + saved });
  }
  return shifts;
}

function shiftAt(shifts: readonly Shift[], offset: number): number {
  let low = 0;
  for (let high = shifts.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if ((shifts[middle]?.from ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return shifts[low]?.by ?? 0;
}
