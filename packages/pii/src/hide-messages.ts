import { LlmError } from "@llayer/core";
import { withoutCommonWords } from "./common-words.js";
import { askDetectors, findAll } from "./detectors.js";
import { type Finder, mergeOverlaps } from "./finder.js";
import { type KnownValue, knownValue, searchFor } from "./known-values.js";
import { type Place, type Prompt, rewritePrompt, textsOf } from "./message-texts.js";
import { builtInTypes, type Detection, type RedactOptions } from "./options.js";
import { hashValues, labelOf, literal, maskOf, type Numbering, placeholders } from "./stand-ins.js";

interface Hidden<Given> {
  readonly prompt: Given;
  /** Values by placeholder. */
  readonly values: ReadonlyMap<string, string>;
  /** How many places were hidden, by type. */
  readonly counts: ReadonlyMap<string, number>;
  /** The values that are hidden wherever they appear. */
  readonly found: ReadonlyMap<string, KnownValue>;
}

const maxValueCharacters = 1_000_000;
const placeholderShape = /<([A-Z][A-Z\d_]{0,39})_\d{1,9}>/g;
const letterOrDigit = /[\p{L}\p{N}]/u;

/** Finds every value first, and then hides each wherever it appears, as it does those `hiddenBefore`, given with their types. */
export async function hideMessages<Given extends Prompt>(
  prompt: Given,
  finder: Finder,
  { mode, hashKey, detectors = [], patterns = {} }: RedactOptions,
  signal?: AbortSignal,
  hiddenBefore: ReadonlyMap<string, string> = new Map(),
  earlier?: Numbering,
): Promise<Hidden<Given>> {
  const texts = textsOf(prompt);
  const cued = texts.map(({ cue, text }) => cue + text);
  const detected = detectors.length > 0 ? await askDetectors(cued, detectors, signal) : undefined;
  const detections = texts.map(({ cue, text }) =>
    withoutCue(findAll(cue + text, finder, detected?.get(cue + text), cue), cue.length),
  );
  const known = collectValues(texts, detections);
  for (const [value, type] of hiddenBefore) if (!known.has(value)) known.set(value, knownValue(value, type));
  const isReversible = mode === "placeholder";
  const counts = new Map<string, number>();
  const count = (type: string): unknown => counts.set(type, (counts.get(type) ?? 0) + 1);
  if (known.size === 0 && !(isReversible && texts.some(({ text }) => text.search(placeholderShape) >= 0))) {
    return { prompt, values: earlier?.values ?? new Map(), counts, found: known };
  }

  const repeatable = await withoutCommonWords(known);
  const search = searchFor(repeatable);
  const repeats = texts.map(({ text }) => search(text));
  const numbered = placeholders(earlier);
  const hiddenSoFar = new Set<string>();
  const types = [literal, ...builtInTypes, ...Object.keys(patterns), ...[...known.values()].map(({ type }) => type)];
  const labels = new Set(types.map(labelOf));
  const spansAt = (index: number): Detection[] =>
    mergeOverlaps([...(detections[index] ?? []), ...(repeats[index] ?? [])]);
  const hashed =
    hashKey === undefined ? [] : texts.flatMap(({ text }, at) => spansAt(at).map((span) => cut(text, span)));
  const hashes = hashKey === undefined ? undefined : await hashValues(hashKey, [...known.keys(), ...hashed]);

  function lookalikes(text: string, place: Place): Detection[] {
    const spans: Detection[] = [];
    for (const { 0: found, 1: label = "", index } of text.matchAll(placeholderShape)) {
      // One that the model made up stays as written, and never comes to stand for a value.
      if (!labels.has(label) || (place.isAssistant && !hiddenSoFar.has(found) && numbered.reserve(found))) continue;
      spans.push({ type: literal, start: index, end: index + found.length });
    }
    return spans;
  }

  function spansToHide(text: string, place: Place, index: number): Detection[] | undefined {
    const literals = isReversible ? lookalikes(text, place) : [];
    if (!place.isAssistant) return mergeOverlaps([...spansAt(index), ...literals]);
    const earlier = (repeats[index] ?? []).filter((span) => hiddenSoFar.has(cut(text, span)));
    const restored = mergeOverlaps([...earlier, ...literals]);
    const added = addingTo(restored, spansAt(index), text);
    // Hiding what the model wrote in the clear would void its signature, so the block is left out instead.
    if (place.isSigned && added.length > 0) {
      for (const { type } of added) count(type);
      return undefined;
    }
    return mergeOverlaps([...restored, ...added]);
  }

  function standIn(value: string, type: string): string {
    hiddenSoFar.add(value);
    if (isReversible) return numbered.placeholderFor(value, type);
    const hash = hashes?.get(value);
    return hash ? `<${labelOf(type)}_${hash}>` : maskOf(type);
  }

  let index = 0;
  function hide(text: string, place: Place): string | undefined {
    const spans = spansToHide(text, place, index++);
    if (!spans) return undefined;
    let result = "";
    let at = 0;
    for (const span of spans) {
      result += text.slice(at, span.start) + standIn(cut(text, span), span.type);
      at = span.end;
      count(span.type);
    }
    return result + text.slice(at);
  }

  return { prompt: rewritePrompt(prompt, hide), values: numbered.values, counts, found: repeatable };
}

function cut(text: string, { start, end }: Detection): string {
  return text.slice(start, end);
}

function withoutCue(spans: Detection[], cueLength: number): Detection[] {
  return spans
    .filter(({ end }) => end > cueLength)
    .map(({ type, start, end }) => ({ type, start: Math.max(0, start - cueLength), end: end - cueLength }));
}

function collectValues(texts: readonly { text: string }[], detections: Detection[][]): Map<string, KnownValue> {
  const known = new Map<string, KnownValue>();
  let size = 0;
  texts.forEach(({ text }, index) => {
    for (const span of detections[index] ?? []) {
      const value = cut(text, span);
      if (known.has(value)) continue;
      size += value.length;
      if (size > maxValueCharacters) {
        const message = `pii: the distinct values found are over ${maxValueCharacters} characters in all. Split the text.`;
        throw new LlmError("bad-request", message, { code: "too-much-pii" });
      }
      known.set(value, knownValue(value, span.type));
    }
  });
  return known;
}

/** Restored values side by side ("Ada" "Byron") are found as one. Only a span with something more in it is new. */
function addingTo(restored: readonly Detection[], spans: readonly Detection[], text: string): Detection[] {
  let first = 0;
  return spans.filter(({ start, end }) => {
    while ((restored[first]?.end ?? Number.POSITIVE_INFINITY) <= start) first++;
    let at = start;
    for (let next = first, span = restored[next]; span && span.start < end; span = restored[++next]) {
      if (letterOrDigit.test(text.slice(at, span.start))) return true;
      at = span.end;
    }
    return at === start || letterOrDigit.test(text.slice(at, end));
  });
}
