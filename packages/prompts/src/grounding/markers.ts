/** Numbers in square brackets, which may be a citation. */
export interface Marker {
  readonly start: number;
  readonly end: number;
  /** The list inside, such as "1, 3-5". */
  readonly list: string;
}

export const markerPattern = /[[［【]\^?(\d{1,9}(?: ?[,;，、–-] ?\d{1,9}){0,50})[\]］】](?!\()/g;

const code = /(```|~~~)[\s\S]*?(?:\1|$)|``[^\n]{1,500}?``|`[^`\n]*`/g;
const nameBefore = /[A-Za-z_$][\w$.]*(?:\(\))?$/;
const codeLikeName = /^[a-z]$|[_$(]|[a-z][A-Z]|[A-Za-z]{2}\.[a-z]{2}/;
const usualVariable =
  /^(?:args|argv|arr|array|buf|buffer|bytes|cells|children|choices|cols|data|elements|entries|items|keys|list|matrix|nodes|nums|params|parts|results|row|rows|str|tokens|values|vec)$/;
const codeAfter = /^(?:\.[a-z_]| ?[-+*/]?=|\[["'A-Za-z])/;
const year = /^(?:1[5-9]|20)\d\d$/;

/** Blanks out code, and keeps every offset. */
export function withoutCode(reply: string): string {
  return reply.replace(code, (span) => "_".repeat(span.length));
}

/** A range counts as its two ends, and the sources between them. */
export function numbersIn({ list }: Marker, sourceCount: number): number[] {
  return list.split(/[,;，、]/).flatMap((range) => {
    const [first = 0, last = first] = range.split(/[–-]/).map(Number);
    const between = Array.from({ length: Math.min(last - 1, sourceCount) - first }, (_, at) => first + 1 + at);
    return [first, ...between, last];
  });
}

/**
 * The markers that are not an index, an interval or a year. `items[1]` and `five days[1]` have one shape, so a marker on
 * a word is an index only where something else says so.
 */
export function markersIn(prose: string, reply: string, isInSource: (text: string) => boolean): Marker[] {
  const all = [...prose.matchAll(markerPattern)].map(({ 0: text, 1: list = "", index: start }) => ({
    start,
    end: start + text.length,
    list,
  }));
  const citesAfterSpace = all.some(({ start }) => /\s/.test(prose.charAt(start - 1)));

  function isIndex({ start, end, list }: Marker): boolean {
    // What stands straight after a span of code is prose again.
    const name = nameBefore.exec(reply.slice(Math.max(0, start - 40), start))?.[0];
    if (name === undefined || name.endsWith(".") || !/^\[\d+\]$/.test(prose.slice(start, end))) return false;
    const after = prose.slice(end, end + 4);
    if (list === "0" || codeAfter.test(after) || isInSource(name + prose.slice(start, end))) return true;
    const endsClause = !/^ ?[\p{L}\p{N}]/u.test(after);
    const isCodeLike = codeLikeName.test(name) || usualVariable.test(name);
    return citesAfterSpace ? isCodeLike || !endsClause || after.startsWith("[") : isCodeLike && !endsClause;
  }

  let indexEnd = -1;
  return all.filter((marker) => {
    if (marker.start !== indexEnd && !isIndex(marker)) return !year.test(marker.list) && !/^0 ?,/.test(marker.list);
    indexEnd = marker.end;
    return false;
  });
}
