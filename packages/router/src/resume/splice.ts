/** Joins a model's second reply to the text that the reader has, leaving out what it says again. */
interface Splice {
  /** Takes the next piece of the reply, and gives what is new. Text that may yet prove a repeat is held. */
  take(piece: string): string;
  /** Gives what was still held. */
  end(): string;
  /** How many of the reply's first characters were left out. */
  skipped: number;
  /** The model began again in other words, so its reply cannot be joined. */
  hasDiverged: boolean;
}

const leastAnchorLength = 24;
const mostAnchorLength = 200;
const leastSureOverlap = 5;
const leastRestartLength = 32;
const leadIn = /^[\s.…"“«]{0,8}/;
const markdownOpening = /^(\d\.\s*|[-*+] |#{1,6} |\*\*)$/;
const wordCharacter = /[\p{L}\p{N}]/u;
const unspacedScript = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

/** The last few words of a text. A model that is asked to begin with them shows exactly where it goes on. */
export function anchorOf(text: string): string {
  let start = Math.max(0, text.length - leastAnchorLength);
  const earliest = Math.max(0, text.length - mostAnchorLength);
  while (start > earliest && !(beginsWord(text, start) && !isPeriodic(text.slice(start)))) start--;
  return text.slice(start).replace(/^[\udc00-\udfff]/, "");
}

export function spliceAfter(shown: string): Splice {
  let held: string | undefined = "";
  // Where in `shown` the held words first stand, and their length.
  let foundAt = 0;
  let matched = 0;

  function settle(opening: string): string {
    held = undefined;
    splice.skipped = repeatedLength(shown, opening);
    splice.hasDiverged = splice.skipped === 0 && hasDiverged(shown, opening);
    return splice.hasDiverged ? "" : opening.slice(splice.skipped);
  }

  const splice: Splice = {
    skipped: 0,
    hasDiverged: false,
    take(piece) {
      if (held === undefined) return piece;
      held += piece;
      if (matched > 0 && shown.startsWith(piece, foundAt + matched)) matched += piece.length;
      else {
        const words = held.replace(leadIn, "");
        [foundAt, matched] = [shown.indexOf(words, foundAt), words.length];
      }
      return foundAt < 0 ? settle(held) : "";
    },
    end: () => (held === undefined ? "" : settle(held)),
  };
  return splice;
}

/** How much of `opening` says the end of `shown` again, with any ellipsis or quotation mark before it. */
function repeatedLength(shown: string, opening: string): number {
  const lead = leadIn.exec(opening)?.[0].length ?? 0;
  let longest = 0;
  for (let from = 0; from <= lead; from++) {
    const length = overlapLength(shown, opening.slice(from));
    const isSure = from === 0 || length >= Math.min(shown.length, leastAnchorLength / 2);
    if (length > 0 && isSure) longest = Math.max(longest, from + length);
  }
  return longest;
}

function overlapLength(shown: string, opening: string): number {
  const anchor = anchorOf(shown);
  for (let length = Math.min(shown.length, opening.length), chances = 0; length > 0; length--) {
    const overlap = opening.slice(0, length);
    if (opening[length - 1] !== shown.at(-1) || !shown.endsWith(overlap)) continue;
    if (length === shown.length || overlap === anchor || isRepeat(shown, overlap)) return length;
    // Only a long run of one pattern overlaps itself so often.
    if (++chances > mostAnchorLength) break;
  }
  return 0;
}

/** An overlap can be chance: the "l" of "hel" and "lo", or one more row of zeros. */
function isRepeat(shown: string, overlap: string): boolean {
  const start = shown.length - overlap.length;
  if (markdownOpening.test(overlap) && /\s/.test(shown.charAt(start - 1))) return true;
  if (isPeriodic(overlap) || shown.endsWith(overlap, start)) return false;
  if (/\S\s+\S+\s+\S/.test(overlap.slice(-mostAnchorLength))) return true;
  // Other marks, a lone digit and a closing tag often follow themselves.
  if (!wordCharacter.test(overlap) || /^\W*\d\W*$|^\s*<\/\w+>\s*$/.test(overlap)) return false;
  if (unspacedScript.test(overlap)) return overlap.length > 2;
  // In "1,000" and "3.1415", the digits after the mark begin no word.
  const isInNumber = /\d[.,:]$/.test(shown.slice(Math.max(0, start - 2), start));
  return overlap.length >= leastSureOverlap || (beginsWord(shown, start) && !isInNumber);
}

function beginsWord(text: string, at: number): boolean {
  const [before, first] = [text.charAt(at - 1), text.charAt(at)];
  return !wordCharacter.test(before) || !wordCharacter.test(first) || unspacedScript.test(first);
}

/** Whether a text is exactly some unit, twice or more. */
function isPeriodic(text: string): boolean {
  return (text + text).indexOf(text, 1) < text.length;
}

/** It opens as the answer did, or says the last words again and ends them otherwise. */
function hasDiverged(shown: string, opening: string): boolean {
  const start = shown.slice(0, leastRestartLength);
  if (start.length === leastRestartLength && opening.startsWith(start)) return shown.lastIndexOf(start) === 0;
  const wholeWords = /^(.{12,}\s)\S+$/.exec(anchorOf(shown))?.[1];
  return wholeWords !== undefined && opening.startsWith(wholeWords);
}
