import { maxDepth, maxLength } from "./limits.js";
import { closesReasoning, longestTag, reasoningTag } from "./reasoning-tags.js";
import { decodeString, isLiteral } from "./tokens.js";

interface Frame {
  readonly isObject: boolean;
  readonly entries: [string, unknown][];
  key?: string;
}

/** Takes the next chunk, and gives the object so far when there is a new one to show. */
type PartialReader = (chunk: string) => object | undefined;

const endsInTag = new RegExp(`(?:${reasoningTag})$`, "i");
const maxWordLength = 400;
/** Each character read pays for copying this many entries, which keeps the whole stream linear. */
const copiesPerCharacter = 8;

function containerOf(isObject: boolean, entries: readonly [string, unknown][]): object {
  // Unlike assignment, fromEntries keeps "__proto__" as a key.
  return isObject ? Object.fromEntries(entries) : entries.map(([, value]) => value);
}

/**
 * Reads the first JSON object of a stream, each character once. A value that it has given is never changed. Numbers
 * and literals show only when whole. It stops at syntax that needs repair, which is left to the final reading.
 */
export function partialReader(): PartialReader {
  const open: Frame[] = [];
  let recentProse = "";
  let isReasoning = false;
  let text: string | undefined;
  let sequence = "";
  let word = "";
  let whole: object | undefined;
  let isDone = false;
  let hasNews = false;
  let length = 0;
  let credit = 0;

  function readProse(character: string): void {
    recentProse = (recentProse + character).slice(-longestTag);
    const tag = /[>\]▷lst]/.test(character) ? endsInTag.exec(recentProse)?.[0] : undefined;
    if (tag) isReasoning = !closesReasoning(tag);
    if (character === "{" && !isReasoning) open.push({ isObject: true, entries: [] });
  }

  function readString(character: string, frame: Frame, soFar: string): void {
    const isKey = frame.isObject && frame.key === undefined;
    if (sequence !== "" || character === "\\") {
      sequence += character;
      if (sequence.length < (sequence[1] === "u" ? 6 : 2)) return;
      [text, sequence] = [soFar + decodeString(sequence), ""];
    } else if (character === '"') {
      text = undefined;
      if (isKey) frame.key = soFar;
      else add(frame, soFar);
    } else text = soFar + character;
    hasNews ||= !isKey;
  }

  function readSyntax(character: string, frame: Frame): void {
    const takesValue = !frame.isObject || frame.key !== undefined;
    if (character === '"') text = "";
    else if (character === "}" || character === "]") close(frame);
    else if (character <= " " || character === "," || character === ":") endWord(frame);
    else if (!takesValue || open.length > maxDepth || word.length > maxWordLength) giveUp();
    else if (character === "{" || character === "[") open.push({ isObject: character === "{", entries: [] });
    else word += character;
  }

  function add(frame: Frame, value: unknown): void {
    frame.entries.push([frame.key ?? "", value]);
    frame.key = undefined;
    hasNews = true;
  }

  function endWord(frame: Frame): void {
    if (word === "") return;
    if (isLiteral(word)) add(frame, word === "None" ? null : JSON.parse(word.toLowerCase()));
    else giveUp();
    word = "";
  }

  function close(frame: Frame): void {
    endWord(frame);
    if (!open.pop()) return;
    const value = containerOf(frame.isObject, frame.entries);
    const parent = open.at(-1);
    if (parent) add(parent, value);
    else if (frame.entries.length > 0) [whole, isDone] = [value, true];
  }

  /** A brace with no key after it was prose, so the search goes on. */
  function giveUp(): void {
    isDone = open[0]?.key !== undefined || open[0]?.entries.length !== 0;
    [open.length, word, hasNews] = [0, "", false];
  }

  function snapshot(): object | undefined {
    const cost = open.reduce((sum, frame) => sum + frame.entries.length + 1, 0);
    if (!hasNews || cost > credit) return undefined;
    [hasNews, credit] = [false, 0];
    let inner: string | object | undefined = text;
    for (const { isObject, entries, key } of [...open].reverse()) {
      const hasPlace: boolean = inner !== undefined && (!isObject || key !== undefined);
      inner = containerOf(isObject, hasPlace ? [...entries, [key ?? "", inner]] : entries);
    }
    return typeof inner === "object" ? inner : whole;
  }

  return (chunk) => {
    length += chunk.length;
    if (isDone || length > maxLength) return undefined;
    credit += chunk.length * copiesPerCharacter;
    for (const character of chunk) {
      const frame = open.at(-1);
      if (isDone) break;
      if (!frame) readProse(character);
      else if (text === undefined) readSyntax(character, frame);
      else readString(character, frame, text);
    }
    return snapshot();
  };
}
