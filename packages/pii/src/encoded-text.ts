import type { Source } from "./finder.js";
import type { Detection } from "./options.js";
import { holdsAny } from "./patterns/words.js";

/** A text with its codes replaced by the characters that they stand for. */
interface Decoded {
  readonly text: string;
  /** Where the character at an offset of `text` was written. */
  startOf(at: number): number;
  endOf(at: number): number;
}

// Text that was put into JSON more than once has more backslashes.
const escapes = String.raw`\\{1,4}(?:[nrt/]|u[\da-fA-F]{4})`;
const continuation = "%[89abAB][\\da-fA-F]";
// No encoder writes an ASCII letter or digit this way, so "LIKE '%4111" is left as it is.
const percentCodes = `%(?:0[9adAD]|2[\\da-fA-F]|3[a-fA-F]|40|[57][b-eB-E]|[cdCD][\\da-fA-F]${continuation}|[eE][\\da-fA-F](?:${continuation}){2})`;
const namedEntities: Readonly<Record<string, string>> = {
  amp: "&",
  apos: "'",
  commat: "@",
  gt: ">",
  lt: "<",
  nbsp: " ",
  ndash: "-",
  period: ".",
  plus: "+",
  quot: '"',
  thinsp: " ",
};
const entities = String.raw`&(?:#\d{2,5}|#[xX][\da-fA-F]{2,4}|${Object.keys(namedEntities).join("|")});`;
const wideInvisible = String.raw`\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff`;
const invisible = `\u00ad${wideInvisible}`;
const insideValue = String.raw`(?=[<${invisible}])(?<=[\w@.)+-]|\d )`;
const breaks = `${insideValue}(?:</?(?:[biu]|em|strong|span|code|mark|wbr)>|[${invisible}]){1,2}`;

const anyEscape = new RegExp(escapes, "g");
const anyCode = new RegExp(`${escapes}|${percentCodes}|${entities}|${breaks}`, "g");
const mayHoldCode = holdsAny("\\%&<\u00ad", wideInvisible);
// A code that is not complete, or a break whose meaning the next character decides.
const openCode = new RegExp(
  String.raw`(?:\\{1,4}(?:u[\da-f]{0,3})?|(?:%[89a-e][\da-f]){0,2}%[\da-f]?|(?:%[89a-e][\da-f]){1,2}|&#?\w{0,6}|(?:</?[a-z]{0,6}>?|[${invisible}]){1,2})$`,
  "i",
);
/** The most characters that are read as one: two tags, and then a code. */
const longestCode = 32;

/**
 * Lets a source read text as it arrives: with the escapes of JSON and logs, percent-encoding, HTML entities, and inline
 * tags or invisible characters inside a value. What it finds covers the value as it was written.
 *
 * In a password, "%20" or "&amp;" may be meant as it stands. So `literal` also reads such text, with only its
 * escapes decoded.
 */
export function throughCodes(source: Source, literal?: Source): Source {
  function readings(text: string, from: number): { reader: Source; decoded: Decoded; start: number }[] {
    const decoded = decode(text, anyCode);
    const all = [{ reader: source, decoded, start: offsetIn(decoded, from) }];
    const unescaped = literal && decode(text, anyEscape);
    if (!unescaped || unescaped.text === decoded.text) return all;
    return [...all, { reader: literal, decoded: unescaped, start: offsetIn(unescaped, from) }];
  }

  /** Where reading must begin for the source to have its context. Mostly that is far less than the most it can be. */
  function startOfContext(text: string, from: number): number {
    const needed = source.context + longestCode;
    for (let reach = needed; reach < from; reach *= 2) {
      const before = text.slice(from - reach, from);
      if (!mayHoldCode(before) || decode(before, anyCode).text.length >= needed) return from - reach;
    }
    return 0;
  }

  function find(text: string, from: number): readonly Detection[] {
    if (!mayHoldCode(text)) return source.find(text, from);
    const [found = [], literally = []] = readings(text, from).map(({ reader, decoded, start }) =>
      reader
        .find(decoded.text, start)
        .map((span) => ({ type: span.type, start: decoded.startOf(span.start), end: decoded.endOf(span.end - 1) })),
    );
    return [...literally, ...beginningOutside(literally, found, text.length)];
  }

  function undecided(text: string, from: number): number {
    if (!mayHoldCode(text)) return source.undecided(text, from);
    const settled = text.length - (openCode.exec(text.slice(-longestCode))?.[0].length ?? 0);
    const open = readings(text.slice(0, settled), from).map(({ reader, decoded, start }) => {
      const at = reader.undecided(decoded.text, start);
      return at > start ? decoded.endOf(at - 1) : from;
    });
    return Math.min(...open);
  }

  return {
    context: source.context * longestCode,
    find(text, from) {
      const skipped = startOfContext(text, from);
      return shifted(find(text.slice(skipped), from - skipped), skipped);
    },
    undecided(text, from) {
      const skipped = startOfContext(text, from);
      return skipped + undecided(text.slice(skipped), from - skipped);
    },
  };
}

/** Once decoded, the end of a password in a URL can look like the name in an email address. */
function beginningOutside(secrets: readonly Detection[], spans: Detection[], length: number): Detection[] {
  if (secrets.length === 0) return spans;
  const isSecret = new Uint8Array(length);
  for (const { start, end } of secrets) isSecret.fill(1, start, end);
  return spans.filter(({ type, start }) => type !== "email" || !isSecret[start]);
}

function shifted(spans: readonly Detection[], by: number): readonly Detection[] {
  return by === 0 ? spans : spans.map(({ type, start, end }) => ({ type, start: start + by, end: end + by }));
}

function decode(written: string, pattern: RegExp): Decoded {
  const codes: { at: number; length: number; start: number; end: number }[] = [];
  let removed = 0;
  const text = written.replace(pattern, (code: string, start: number) => {
    const character = characterOf(code, written, start);
    if (character === undefined) return code;
    codes.push({ at: start - removed, length: character.length, start, end: start + code.length });
    removed += code.length - character.length;
    return character;
  });
  function placeOf(at: number): { start: number; end: number } {
    const code = codes[countWhile(codes.length, (index) => (codes[index]?.at ?? 0) <= at) - 1];
    if (code && at < code.at + code.length) return code;
    const start = code ? code.end + at - code.at - code.length : at;
    return { start, end: start + 1 };
  }
  return { text, startOf: (at) => placeOf(at).start, endOf: (at) => placeOf(at).end };
}

function characterOf(code: string, written: string, start: number): string | undefined {
  if (code.startsWith("\\")) return JSON.parse(`"${code.replace(/^\\+/, "\\")}"`);
  if (code.startsWith("%")) return percentDecoded(code);
  if (code.startsWith("&#")) return String.fromCharCode(Number(code.slice(2, -1).replace(/^x/i, "0x")));
  if (code.startsWith("&")) return namedEntities[code.slice(1, -1)];
  // Between two words or numbers, a tag parts them.
  return /^\w\w$/.test(written.charAt(start - 1) + written.charAt(start + code.length)) ? " " : "";
}

function percentDecoded(code: string): string | undefined {
  try {
    return decodeURIComponent(code);
  } catch {
    return undefined;
  }
}

/** The first offset of the decoded text that was written at `from` or later. */
function offsetIn(decoded: Decoded, from: number): number {
  return countWhile(decoded.text.length, (at) => decoded.startOf(at) < from);
}

/** A binary search: how many of the indexes below `length` pass a test that holds up to some point. */
function countWhile(length: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
