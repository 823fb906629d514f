export interface Word {
  readonly start: number;
  /** Before a possessive 's, if there is one. */
  readonly end: number;
  readonly text: string;
  readonly lower: string;
  readonly isCapitalised: boolean;
  readonly isPossessive: boolean;
  /** The two characters that follow; only the first, if that is white space. */
  readonly trail: string;
  link?: Link;
}

/** The way from a word to the next one. `word` is missing where something other than separators comes between. */
export interface Link {
  readonly gap: string;
  readonly word: Word | undefined;
}

/** Matchers read ahead only through a reader, which therefore knows whether more text could change their answer. */
export interface Reader {
  hasMetEnd: boolean;
  firstFrom(offset: number): Word | undefined;
  /** The next word, if what lies between fits `gap`. */
  next(word: Word, gap: RegExp): Word | undefined;
  /** Whether a pattern made by `behind` ends where the word starts. */
  follows(word: Word, cue: RegExp): boolean;
  textBefore(word: Word): string;
}

/** No cue looks further back than this many characters. */
export const lookBehind = 96;

const letter = String.raw`[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{M}0-9]`;
const wordSource = `(?<!${letter}['’-]?)${letter}{1,32}(?:['’-]${letter}{1,32}){0,3}`;
const anyWord = new RegExp(wordSource, "gu");
const wordHere = new RegExp(wordSource, "uy");
const separators = /[ \t\u00a0\r\n,.#/&>:°–-]{0,12}/y;

export function behind(source: string): RegExp {
  return new RegExp(`(?<=${source})`, "iuy");
}

export function setOf(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}

export function readerOf(text: string): Reader {
  function search(pattern: RegExp, offset: number): Word | undefined {
    pattern.lastIndex = offset;
    const found = pattern.exec(text);
    if (!found) return undefined;
    const isPossessive = /['’]s$/.test(found[0]);
    const bare = isPossessive ? found[0].slice(0, -2) : found[0];
    const after = found.index + found[0].length;
    return {
      start: found.index,
      end: found.index + bare.length,
      text: bare,
      lower: bare.toLowerCase(),
      isCapitalised: /^(?:(?:[dl]['’]|[ae]l-))?\p{Lu}/u.test(bare),
      isPossessive,
      trail: /\s/.test(text.charAt(after)) ? text.charAt(after) : text.slice(after, after + 2),
      link: undefined,
    };
  }

  function noticeEnd(word: Word | undefined): void {
    if (word && word.trail.length < 2 && !/\s/.test(word.trail)) reader.hasMetEnd = true;
  }

  const pastWord = (word: Word): number => word.end + (word.isPossessive ? 2 : 0);

  function linkFrom(word: Word): Link {
    separators.lastIndex = pastWord(word);
    const gap = separators.exec(text)?.[0] ?? "";
    return { gap, word: search(wordHere, pastWord(word) + gap.length) };
  }

  const reader: Reader = {
    hasMetEnd: false,
    firstFrom(offset) {
      const word = search(anyWord, offset);
      noticeEnd(word);
      return word;
    },
    next(word, gap) {
      word.link ??= linkFrom(word);
      const { link } = word;
      if (pastWord(word) + link.gap.length === text.length) reader.hasMetEnd = true;
      if (!gap.test(link.gap)) return undefined;
      noticeEnd(link.word);
      return link.word;
    },
    follows(word, cue) {
      cue.lastIndex = word.start;
      return cue.test(text);
    },
    textBefore: (word) => text.slice(Math.max(0, word.start - lookBehind), word.start),
  };
  return reader;
}

export const space = /^[ \u00a0]{1,2}$/;
export const spaceOrDot = /^(?:\.? {1,2}|\.|\u00a0)$/;

/** Part of an identifier, path, call or e-mail address. */
export function isInCode(reader: Reader, word: Word): boolean {
  return /^(?:[_@(=]|\.[a-z]|::)/.test(word.trail) || reader.follows(word, codeBefore);
}

const codeBefore = behind(
  String.raw`[_@$€£\\<%]|\w[./]|\d[,:]|\b(?:class|new|import|extends|interface|struct|const|def|function) `,
);
