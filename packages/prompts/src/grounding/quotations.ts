import { type Marker, markerPattern } from "./markers.js";

export interface Quotation {
  /** Without its marks. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const reporting =
  "(?:say|says|said|state[sd]|reads|writes|wrote|notes|puts it|quote[sd]?|sagt|heißt es|dit|indique|dice|diz|afirma)";
const quotationPattern = new RegExp(
  [
    ...["“”", "«»", "»«", "»»", "‹›", "「」", "『』", "｢｣", "＂＂", "〝〞"].map(
      ([open, close]) => `${open}([^${open}${close}]+)${close}`,
    ),
    '„([^„“”"]+)[“”"]',
    // After a digit, the mark means inches.
    '(?<![A-Za-z\\d])["“”]([^"“”]+)["”]',
    "(?<![\\p{L}\\p{N}])['‘‚](\\p{L}(?:[^'‘’\\n]|(?<=\\p{L})['’](?=\\p{L})){1,2000})['’‘](?!\\p{L})",
    // Bold or italics alone are emphasis. They mark a quotation where the reply says so.
    `\\*\\*(?<=\\b${reporting}[:,]? \\*\\*)([^*"“„«「'‘\\n][^*\\n]*)\\*\\*`,
    `__(?<=\\b${reporting}[:,]? __)([^_"“„«「'‘\\n][^_\\n]*)__`,
    `\\*(?<=\\b${reporting}[:,]? \\*)([^*"“„«「'‘\\n][^*\\n]*)\\*`,
    "^ {0,3}> ?(?![\\s*_]*[\"“„«「'‘])(.+(?:\\n {0,3}>.*)*)",
  ].join("|"),
  "gmu",
);

export function quotationsIn(prose: string, reply: string): Quotation[] {
  const quotations: Quotation[] = [];
  const pattern = new RegExp(quotationPattern);
  for (let match = pattern.exec(prose); match; match = pattern.exec(prose)) {
    const inner = match.slice(1).find((group) => group !== undefined) ?? "";
    const at = match.index + match[0].lastIndexOf(inner);
    // A mark that its paragraph does not close opens nothing.
    if (/\n\s*\n/.test(inner)) pattern.lastIndex = match.index + 1;
    else quotations.push({ text: reply.slice(at, at + inner.length), start: match.index, end: pattern.lastIndex });
  }
  return quotations;
}

const filler = "[ \\u00a0\\u202f*_.,;:!?()—–\\-。，、！？（）]*(?:</?\\w{1,6}>[ .,]*){0,2}";
const adjoins = new RegExp(`^${filler}(?:(?:see|sources?|per|cf|according to)${filler})?$`, "i");
const saysAfter = new RegExp(`^[^.!?。\\n"“”]*\\b${reporting}\\b[^.!?。\\n"“”]{0,20}$`, "i");
const saysBefore = new RegExp(`^(?: ?[:：]|,|[^.!?。\\n"“”]*\\b${reporting}(?: that)?[:,]?)[ *_]*$`, "i");
// An attribution on a line of its own, as under a block quote. A line that goes on is a list of sources.
const beneath = /^[ .*_]*(?:\r?\n){1,2}[ >—–*_(-]*(?:sources?:? )?$/i;
const lineEnd = /^(?:[ ,]*\[\d{1,9}\])*[ .)*_]*(?:[\r\n]|$)/;
const accordingTo = /\b(?:according to|per|laut|selon|según|segundo|secondo)(?: \p{L}+)? $/iu;
const maxGap = 50;

/** The markers that say where a quotation comes from: inside it, straight after it, or joined to it by "says". */
export function markersOf(
  { start, end }: Quotation,
  prose: string,
  markers: readonly Marker[],
  first: number,
): Marker[] {
  const gapFits = (from: number, to: number, ...shapes: RegExp[]): boolean =>
    to - from <= maxGap && shapes.some((shape) => shape.test(prose.slice(from, to)));
  const found: Marker[] = [];
  let reached = end;
  for (let at = first, marker = markers[at]; marker; marker = markers[++at]) {
    const shapes = reached === end ? [adjoins, saysAfter] : [adjoins];
    if (reached === end && lineEnd.test(prose.slice(marker.end, marker.end + maxGap))) shapes.push(beneath);
    if (marker.start >= end && !gapFits(reached, marker.start, ...shapes)) break;
    found.push(marker);
    reached = Math.max(reached, marker.end);
  }
  const before = markers[first - 1];
  if (found.length > 0 || !before || !gapFits(before.end, start, saysBefore)) return found;
  // In 'five days [1], "a phrase"', the marker belongs to what came before it.
  const needsLead = prose.charAt(before.end) === ",";
  return !needsLead || accordingTo.test(prose.slice(Math.max(0, before.start - 30), before.start)) ? [before] : [];
}

const unspaced = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}";
const token = new RegExp(
  `[${unspaced}]|(?:(?<![\\p{L}\\p{N}])-)?\\p{N}+(?:[.,]\\p{N}+)*|(?:(?![${unspaced}])[\\p{L}\\p{M}])+|[%\\p{Sc}\\p{Sm}]`,
  "gu",
);
const layout = /\\[nrt]|<\/?\w{1,6}>|^ {0,3}>|[\u00ad\u200b-\u200d~|]/gm;
const omission = /(\[[^[\]]{0,80}\]|\(?(?:…+|(?:\. ?){2}\.)\)?)/;

/** Words, numbers and signs, each between spaces. Case, punctuation, markup and reference numbers do not count. */
export function wordingOf(text: string): string {
  const plain = text
    .replace(markerPattern, " ")
    .replace(layout, (each) => (/[\u00ad\u200b-\u200d]/.test(each) ? "" : " "));
  const tokens = plain.normalize("NFKC").toLowerCase().replaceAll("−", "-").match(token);
  return tokens ? ` ${tokens.join(" ")} ` : "";
}

/** An ellipsis or an editor's [brackets] may stand for any words, so long as the rest comes in order. */
export function isQuotedFrom(quoted: string, wording: string): boolean {
  const pieces = quoted.replace(markerPattern, " ").split(omission);
  let from = 0;
  for (let at = 0; at < pieces.length; at += 2) {
    // A piece may stop short of a word's ending, but "take 5" is not in "take 50", nor "possible" in "impossible".
    const whole = wordingOf(pieces[at] ?? "").replace(/(?<=\P{N}) $/u, "");
    const piece = /^\[\p{L}\]$/u.test(pieces[at - 1] ?? "") ? whole.trimStart() : whole;
    const found = wording.indexOf(piece, from);
    if (found < 0) return false;
    from = found + piece.trimEnd().length;
  }
  return true;
}
