// Ends at a line break or a full stop before a space; a longer run than 400 characters is cut, between words if it can be.
const sentence = /[\s\S]{1,400}?(?:[.!?]["')\]]?\s|[。！？\n])\s*|[\s\S]{1,400}(?:\s|$)|[\s\S]{1,400}/gu;
const field = /^(?:[-*+•]\s+)?[*_"']*([\p{L}\p{N}][^:：=\n]{0,40}?)[*_"']*\s?(?::[*_]*\s|：|=)\s*\S/u;
const bullet = /^(?:[-*+•]\s|\|)/;
const titleLike = /^(?=.*\p{L}).{0,59}[^.!?,;。！？]$/u;
const maxLeadIn = 3;
const maxHeadings = 8;

/** A sentence or a line, and what it belongs to. */
export interface Passage {
  readonly at: number;
  /** With the indentation before it and the space after it. */
  readonly text: string;
  readonly startsLine: boolean;
  /** The headings above it, the outermost first. */
  readonly headings: readonly Passage[];
  /** For a line that means nothing alone, such as "Refundable: no": all the lines about the same thing. */
  readonly record?: readonly Passage[];
}

interface Piece {
  readonly at: number;
  readonly text: string;
  readonly words: string;
  readonly indent: number;
  readonly startsLine: boolean;
  readonly endsLine: boolean;
  readonly endsParagraph: boolean;
}

function piecesOf(whole: string): Piece[] {
  const pieces: Piece[] = [];
  let indentation = "";
  for (const { 0: match, index: at } of whole.matchAll(sentence)) {
    const words = match.trim();
    if (words === "") continue;
    const space = match.slice(match.trimEnd().length);
    const nextIndentation = space.includes("\n") ? space.slice(space.lastIndexOf("\n") + 1) : "";
    pieces.push({
      at,
      text: indentation + match.slice(0, match.length - nextIndentation.length),
      words,
      indent: indentation.length,
      startsLine: pieces.at(-1)?.endsLine ?? true,
      endsLine: space.includes("\n"),
      endsParagraph: space.indexOf("\n") !== space.lastIndexOf("\n"),
    });
    indentation = nextIndentation;
  }
  return pieces;
}

/** Markdown's levels are 1 to 6. Titles, tables' headers and lines with others indented beneath them rank lower. */
function headingLevel(
  piece: Piece,
  before: Piece | undefined,
  after: Piece | undefined,
  isRepeated: boolean,
): number | undefined {
  const { words, indent, startsLine, endsLine } = piece;
  if (!startsLine) return undefined;
  const hashes = /^#{1,6}(?=\s)/.exec(words)?.[0];
  if (hashes) return hashes.length;
  if (!endsLine || !after) return undefined;
  if (after.indent > indent && /\p{L}/u.test(words)) return 8 + indent;
  if (words.startsWith("|")) return before?.words.startsWith("|") ? undefined : 8 + indent;
  const isTitle = (each: Piece): boolean =>
    titleLike.test(each.words) && !field.test(each.words) && !bullet.test(each.words);
  const followsTitle = before?.startsLine && !before.endsParagraph && isTitle(before) && !isRepeated;
  return isTitle(piece) && !isRepeated && !followsTitle ? 7 + indent : undefined;
}

/** A text's passages in order, each with its headings and its record. */
export function outline(whole: string): Passage[] {
  const pieces = piecesOf(whole).filter(
    (piece, at, all) => piece.words !== all[at - 1]?.words || piece.indent !== all[at - 1]?.indent,
  );
  const counts = new Map<string, number>();
  for (const { words } of pieces) counts.set(words, (counts.get(words) ?? 0) + 1);

  const open: { level: number; indent: number; passage: Passage }[] = [];
  let headings: Passage[] = [];
  let record: Passage[] = [];
  let keys = new Set<string>();
  function startRecord(leadIn: Passage[] = []): void {
    record = leadIn;
    keys = new Set();
  }

  return pieces.map((piece, index) => {
    const { at, text, words, indent, startsLine } = piece;
    const before = pieces[index - 1];
    const isRepeated = counts.get(words) !== 1;
    // A repeated line before a title is the end of the last record, and no title itself.
    const level = headingLevel(
      piece,
      counts.get(before?.words ?? "") === 1 ? before : undefined,
      pieces[index + 1],
      isRepeated,
    );
    const isClosed = (top: (typeof open)[number]): boolean =>
      top.level >= (level ?? Number.POSITIVE_INFINITY) || (startsLine && indent < top.indent);
    for (let top = open.at(-1); top && isClosed(top); top = open.at(-1)) open.pop();
    if (open.length < headings.length) headings = headings.slice(0, open.length);

    if (level !== undefined) {
      const passage = { at, text, startsLine, headings };
      if (open.length < maxHeadings) {
        open.push({ level, indent: Math.max(indent, pieces[index + 1]?.indent ?? 0), passage });
        headings = [...headings, passage];
      }
      startRecord();
      return passage;
    }
    const key = field.exec(words)?.[1] ?? (isRepeated || bullet.test(words) ? words : undefined);
    if (key === undefined) {
      const passage = { at, text, startsLine, headings };
      startRecord(keys.size > 0 || before?.endsParagraph ? [passage] : [...record, passage].slice(-maxLeadIn));
      return passage;
    }
    if (keys.has(key) || (keys.size > 0 && before?.endsParagraph && !piece.endsParagraph)) startRecord();
    // A table's row says what it is about.
    const passage = { at, text, startsLine, headings, ...(!words.startsWith("|") && { record }) };
    keys.add(key);
    record.push(passage);
    return passage;
  });
}
