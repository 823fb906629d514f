import { allTerms, childOf, type Terms } from "./terms.js";
import { borrowed, type Concept, type Lexicon } from "./words/lexicon.js";

/** A place in a text, counted in letters, so that spaces and markup add no distance. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Mention extends Span {
  readonly language: Lexicon;
  readonly concept: Concept;
}

// A sentence that runs on is read in overlapping pieces, which bounds the work of the rules.
const maxMentions = 160;
const overlap = 60;
// No word is this long, so it is several with the spaces left out.
const gluedLength = 22;
const [space, one, i, l] = [32, 49, 105, 108];

/** Chinese, Japanese and Thai: any character may begin a word. */
const isUnspaced = (unit: number): boolean => (unit >= 0x3040 && unit <= 0x9fff) || (unit >= 0xe00 && unit <= 0xe7f);

function isLetter(unit: number): boolean {
  if (unit < 0xc0) return (unit >= 97 && unit <= 122) || (unit >= 48 && unit <= 57);
  // Past the text's end the unit is NaN, which is in no range.
  return (unit < 0x2000 && unit !== 0x60c && unit !== 0x61f && unit !== 0x964) || (unit >= 0x3040 && unit < 0xd800);
}

/** The signs of code end a sentence too. In spaced-out text, so does only a full stop after a whole word. */
function endsSentence(text: string, at: number, isSpaced: boolean): boolean {
  const sign = text.charAt(at);
  if (sign !== ".") return sign !== " " && "!?;={}。؟।".includes(sign);
  return !isLetter(text.charCodeAt(at + 1)) && (!isSpaced || isLetter(text.charCodeAt(at - 2)));
}

/**
 * Finds the terms in folded text, and gives each sentence's to `onSentence` with the sentence's offset. With `isSpaced`,
 * a gap may fall anywhere in a term.
 */
export function readSentences(
  text: string,
  isSpaced: boolean,
  onSentence: (mentions: readonly Mention[], offset: number) => void,
): void {
  const root = allTerms();
  let mentions: Mention[] = [];
  let position = 0;
  let wordEnd = 0;
  let isGlued = false;

  function endOfWord(from: number): number {
    let at = from;
    while (isLetter(text.charCodeAt(at)) && !isUnspaced(text.charCodeAt(at))) at++;
    return at;
  }

  function note(node: Terms, at: number, end: number): void {
    const next = text.charCodeAt(at);
    const endsWord = !isLetter(next) || isUnspaced(next) || isUnspaced(text.charCodeAt(at - 1));
    // Short terms would turn up by chance where there are no words to go by.
    if (end - position < (isGlued ? 3 : isSpaced ? 2 : 1)) return;
    for (const { language, concept, isStem } of node.meanings) {
      if (!endsWord && !isStem && !isGlued) continue;
      if (
        (isGlued || isSpaced) &&
        (concept === "not" || concept === "mine" || concept === "topic") &&
        end - position < 4
      )
        continue;
      const ending = isStem && !isGlued ? Math.min(endOfWord(Math.max(at, wordEnd)) - at, gluedLength) : 0;
      mentions.push({ language, concept, start: position, end: end + ending });
    }
  }

  function walk(node: Terms, from: number, end: number): void {
    let at = from;
    if (node.mayBreak || isSpaced) {
      while (at < text.length && !isLetter(text.charCodeAt(at)) && !endsSentence(text, at, isSpaced)) at++;
    }
    const unit = text.charCodeAt(at);
    step(childOf(node, unit === one ? i : unit), at, end);
    // In leetspeak, the digit stands for either letter.
    if (unit === one) step(childOf(node, l), at, end);
  }

  function step(node: Terms | undefined, at: number, end: number): void {
    if (!node) return;
    const reached = end + (isUnspaced(text.charCodeAt(at)) ? 2 : 1);
    if (node.meanings.length > 0) note(node, at + 1, reached);
    walk(node, at + 1, reached);
  }

  function flush(at: number, kept: number): void {
    if (mentions.length > 0) onSentence(mentions, at);
    if (mentions.length > 0) mentions = kept > 0 ? mentions.slice(-kept) : [];
  }

  /** Some signs part two words a little. */
  function readSign(sign: string, followsLetter: boolean): void {
    const concept = sign === ":" ? "colon" : sign === "@" && followsLetter ? "address" : undefined;
    if (concept) mentions.push({ language: borrowed, concept, start: position, end: position + 1 });
    if (",:@)".includes(sign)) position++;
  }

  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (isLetter(unit)) {
      const startsWord = at >= wordEnd;
      if (startsWord) {
        wordEnd = isUnspaced(unit) ? at + 1 : endOfWord(at);
        isGlued = wordEnd - at >= gluedLength;
      }
      if (startsWord || isGlued) walk(root, at, position);
      position += isUnspaced(unit) ? 2 : 1;
    } else if (endsSentence(text, at, isSpaced)) flush(at, 0);
    else if (unit !== space) readSign(text.charAt(at), isLetter(text.charCodeAt(at - 1)));
    if (mentions.length >= maxMentions) flush(at, overlap);
  }
  flush(text.length, 0);
}
