import type { Detection } from "./options.js";

interface State {
  readonly length: number;
  /** The longest proper suffix that begins a value. */
  fallback?: State;
  /** The longest proper suffix that is a value. */
  shorter?: State;
  value?: KnownValue;
  readonly id: number;
}

export interface KnownValue {
  readonly type: string;
  /** It does not count inside a longer word or number: "Ann" is not in "Annual". */
  readonly isWord: boolean;
}

// Scripts without letter case often have no spaces either, so their letters never continue a word.
const wordCharacter = /[\p{Lu}\p{Ll}\p{Nd}]/u;
const maxNestedValues = 8;
const few = { values: 16, length: 256 };

export function knownValue(value: string, type: string): KnownValue {
  return { type, isWord: type === "name" || value.length < 8 };
}

/** Replaces the values in a text. Where two overlap, what is left of the second is replaced too. */
export function replacerOf(
  values: ReadonlyMap<string, KnownValue>,
  standIn: (value: string, type: string) => string,
): (text: string) => string {
  const search = searchFor(values);
  return (text) => {
    let result = "";
    let at = 0;
    for (const { type, start, end } of search(text).sort(
      (one, other) => one.start - other.start || other.end - one.end,
    )) {
      if (end <= at) continue;
      result += text.slice(at, start) + standIn(text.slice(start, end), type);
      at = end;
    }
    return result + text.slice(at);
  };
}

export function standsAlone(text: string, start: number, end: number): boolean {
  const joins = (at: number): boolean => wordCharacter.test(text.charAt(at - 1)) && wordCharacter.test(text.charAt(at));
  return !joins(start) && !joins(end);
}

type Search = (text: string, from?: number) => Detection[];

/** Finds the longest value that ends at each place in a text. What it finds may overlap. */
export function searchFor(values: ReadonlyMap<string, KnownValue>): Search {
  const areFew = values.size <= few.values && [...values.keys()].every(({ length }) => length <= few.length);
  return areFew ? searchForEach(values) : searchForAll(values);
}

/** For a few short values, `indexOf` is far quicker than a step for each character. */
function searchForEach(values: ReadonlyMap<string, KnownValue>): Search {
  const longestFirst = [...values].filter(([value]) => value !== "").sort(([a], [b]) => b.length - a.length);
  return (text, from = 0) => {
    const byEnd = new Map<number, Detection>();
    for (const [value, { type, isWord }] of longestFirst) {
      for (let start = text.indexOf(value, from); start >= 0; start = text.indexOf(value, start + 1)) {
        const end = start + value.length;
        if (!byEnd.has(end) && (!isWord || standsAlone(text, start, end))) byEnd.set(end, { type, start, end });
      }
    }
    return [...byEnd.values()].sort((a, b) => a.end - b.end);
  };
}

/** Any number of values, in one pass (Aho-Corasick). */
function searchForAll(values: ReadonlyMap<string, KnownValue>): Search {
  const root: State = { id: 0, length: 0 };
  const edges = new Map<number, State>();
  const edge = (state: State, code: number): number => state.id * 0x10000 + code;
  function advance(from: State | undefined, code: number): State {
    for (let state = from; state; state = state.fallback) {
      const next = edges.get(edge(state, code));
      if (next) return next;
    }
    return root;
  }

  // Level by level, since a state's fallback is always shallower than it.
  let growing = [...values].map(([text, value]) => ({ text, value, state: root }));
  for (let depth = 0; growing.length > 0; depth++) {
    for (const entry of growing) {
      const code = entry.text.charCodeAt(depth);
      let next = edges.get(edge(entry.state, code));
      if (!next) {
        const fallback = advance(entry.state.fallback, code);
        const shorter = fallback.value ? fallback : fallback.shorter;
        next = { id: edges.size + 1, length: depth + 1, fallback, ...(shorter && { shorter }) };
        edges.set(edge(entry.state, code), next);
      }
      if (depth + 1 === entry.text.length) next.value = entry.value;
      entry.state = next;
    }
    growing = growing.filter((entry) => entry.text.length > depth + 1);
  }

  return (text, from = 0) => {
    const found: Detection[] = [];
    let state = root;
    for (let end = from + 1; end <= text.length; end++) {
      state = advance(state, text.charCodeAt(end - 1));
      let match = state.value ? state : state.shorter;
      for (let tries = 0; match?.value && tries < maxNestedValues; tries++, match = match.shorter) {
        if (match.value.isWord && !standsAlone(text, end - match.length, end)) continue;
        found.push({ type: match.value.type, start: end - match.length, end });
        break;
      }
    }
    return found;
  };
}
