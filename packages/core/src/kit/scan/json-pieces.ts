import { type ScanRule, scanText, scanThrough, type TextSink } from "./scanner.js";

/** Scans one text that comes in pieces. Each call gives what can be released so far. */
export interface PieceScan {
  take(piece: string): string;
  end(): string;
}

const stringEnd = /["\\]/g;
const wordEnd = /[\s"{}[\],:]/g;
const literal = /^(true|false|null)$/;

export function scanPieces(rules: readonly ScanRule[]): PieceScan {
  let released = "";
  const sink: TextSink<never> = scanThrough(rules, {
    text(piece) {
      released += piece;
    },
    mark() {},
    end() {},
  });
  function drain(): string {
    const text = released;
    released = "";
    return text;
  }
  return {
    take(piece) {
      if (piece !== "") sink.text(piece);
      return drain();
    },
    end() {
      sink.end();
      return drain();
    },
  };
}

/**
 * `rewriteJsonText` for JSON that is still arriving. Only a string's undecided tail is held, so JSON that is whole has
 * been released whole. Text that does not begin as JSON is held until the end.
 */
export function scanJsonPieces(rules: readonly ScanRule[]): PieceScan {
  let pending = "";
  let isJson: boolean | undefined;
  let string: StringScan | undefined;

  function inString(open: StringScan): string | undefined {
    stringEnd.lastIndex = 0;
    const stop = stringEnd.exec(pending)?.index ?? pending.length;
    if (stop > 0) {
      const plain = cut(stop);
      return open.take(plain, plain);
    }
    if (pending[0] === '"') {
      string = undefined;
      return open.end() + cut(1);
    }
    const length = pending[1] === "u" ? 6 : 2;
    if (pending.length < length) return undefined;
    const escaped = cut(length);
    return open.take(unescaped(escaped), escaped);
  }

  function betweenStrings(): string | undefined {
    wordEnd.lastIndex = 0;
    const stop = wordEnd.exec(pending)?.index;
    if (stop === undefined) return undefined;
    if (stop > 0) return scanWord(cut(stop));
    if (pending[0] === '"') string = scanString(rules);
    return cut(1);
  }

  function scanWord(word: string): string {
    const scanned = literal.test(word) ? word : scanText(rules, word);
    return scanned === word ? word : JSON.stringify(scanned);
  }

  function cut(length: number): string {
    const text = pending.slice(0, length);
    pending = pending.slice(length);
    return text;
  }

  return {
    take(piece) {
      pending += piece;
      if (isJson === undefined && /\S/.test(pending)) isJson = /^\s*[{[]/.test(pending);
      let released = "";
      while (isJson && pending !== "") {
        const next = string ? inString(string) : betweenStrings();
        if (next === undefined) break;
        released += next;
      }
      return released;
    },
    end: () => (string ? string.end() : scanText(rules, cut(pending.length))),
  };
}

interface StringScan {
  take(text: string, written: string): string;
  end(): string;
}

/** Until a rule changes something, the string keeps the escapes that it came with. */
function scanString(rules: readonly ScanRule[]): StringScan {
  const scan = scanPieces(rules);
  let held = "";
  let escapes: { at: number; written: string }[] = [];
  let isChanged = false;

  function write(released: string): string {
    isChanged ||= !held.startsWith(released);
    if (isChanged) return JSON.stringify(released).slice(1, -1);
    if (released === "") return "";
    let text = "";
    let from = 0;
    for (const { at, written } of escapes) {
      if (at >= released.length) break;
      text += released.slice(from, at) + written;
      from = at + 1;
    }
    held = held.slice(released.length);
    escapes = escapes
      .filter(({ at }) => at >= released.length)
      .map((left) => ({ ...left, at: left.at - released.length }));
    return text + released.slice(from);
  }

  return {
    take(text, written) {
      if (!isChanged && text !== written) escapes.push({ at: held.length, written });
      if (!isChanged) held += text;
      return write(scan.take(text));
    },
    end: () => write(scan.end()),
  };
}

function unescaped(escaped: string): string {
  try {
    return JSON.parse(`"${escaped}"`);
  } catch {
    return escaped;
  }
}
