/** Offsets in UTF-16 units; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * Finds and replaces spans in text that arrives in pieces. `text` begins with up to `context` characters that have been
 * dealt with, and `from` is where the rest begins. The result is the same at every split as long as more text can
 * neither add, drop nor change a match that begins before `undecided`.
 */
export interface ScanRule<Match extends Span = Span> {
  /** How far `find` and `undecided` look back, in characters. Default: 0. */
  readonly context?: number;
  /** Where the tail begins that more text could still change; `text.length` if there is none. */
  undecided(text: string, from: number): number;
  /** The matches that begin at `from` or later, in order and not overlapping. It must have no side effects. */
  find(text: string, from: number): readonly Match[];
  /** Called once for each match, when it is certain. It throws to block the text. */
  replace(matched: string, match: Match): string;
}

/** Takes text, and marks that keep their place in it. */
export interface TextSink<Mark> {
  text(piece: string): void;
  mark(mark: Mark): void;
  end(): void;
}

// A long undecided tail is read again only when it has grown by a share of itself, which keeps the time linear.
const alwaysRereadLength = 512;
const rereadGrowth = 1.25;

/** Passes text through the rules in turn, holding back only what is undecided; with `isWhole`, all until the end. */
export function scanThrough<Mark>(
  rules: readonly ScanRule[],
  out: TextSink<Mark>,
  { isWhole = false } = {},
): TextSink<Mark> {
  return rules.reduceRight((next, rule) => scanner(rule, next, isWhole), out);
}

/** What the rules make of a whole text. */
export function scanText(rules: readonly ScanRule[], text: string): string {
  let result = text;
  for (const rule of rules) {
    const source = result;
    let at = 0;
    result = "";
    for (const match of rule.find(source, 0)) {
      result += source.slice(at, match.start) + rule.replace(source.slice(match.start, match.end), match);
      at = match.end;
    }
    result += source.slice(at);
  }
  return result;
}

function scanner<Mark>(rule: ScanRule, out: TextSink<Mark>, isWhole: boolean): TextSink<Mark> {
  const context = rule.context ?? 0;
  let buffer = "";
  let from = 0;
  let rereadAt = 0;
  let marks: { at: number; mark: Mark }[] = [];
  let marksSent = 0;

  function passUpTo(end: number): void {
    for (let next = marks[marksSent]; next && next.at <= end; next = marks[++marksSent]) {
      if (next.at > from) out.text(buffer.slice(from, next.at));
      from = Math.max(from, next.at);
      out.mark(next.mark);
    }
    if (end > from) out.text(buffer.slice(from, end));
    from = end;
  }

  function release(decided: number): void {
    let cut = decided;
    for (const match of rule.find(buffer, from)) {
      if (match.end > cut) {
        cut = Math.min(cut, match.start);
        break;
      }
      passUpTo(match.start);
      const replacement = rule.replace(buffer.slice(match.start, match.end), match);
      if (replacement !== "") out.text(replacement);
      from = match.end;
    }
    passUpTo(cut);
    const dropped = Math.max(0, from - context);
    buffer = buffer.slice(dropped);
    from -= dropped;
    if (marks.length > 0) marks = marks.slice(marksSent).map(({ at, mark }) => ({ at: at - dropped, mark }));
    marksSent = 0;
  }

  return {
    text(piece) {
      buffer += piece;
      if (isWhole || buffer.length - from < rereadAt) return;
      // Half of a character is never decided, and no rule is asked about it.
      if (isHighSurrogate(buffer.charCodeAt(buffer.length - 1))) return;
      let decided = rule.undecided(buffer, from);
      if (isHighSurrogate(buffer.charCodeAt(decided - 1))) decided--;
      if (decided > from) release(decided);
      const held = buffer.length - from;
      rereadAt = held > alwaysRereadLength ? held * rereadGrowth : 0;
    },
    mark(mark) {
      if (from === buffer.length) out.mark(mark);
      else marks.push({ at: buffer.length, mark });
    },
    end() {
      if (buffer.length > from) release(buffer.length);
      out.end();
    },
  };
}

function isHighSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdbff;
}
