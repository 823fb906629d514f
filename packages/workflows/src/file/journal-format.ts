import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { isRecord } from "@llayer/core/kit";
import type { JournalEntry } from "../batch/journal.js";

const format = "llayer-journal";
const version = 1;
const maxHeaderBytes = 1_024;
const maxHeldBytes = 8 * 2 ** 20;
const newline = 0x0a;

export const header = JSON.stringify({ format, version });

interface JournalContent {
  readonly entries: JournalEntry[];
  /** Bytes before a torn last line. Zero where there is no header yet. */
  readonly soundBytes: number;
  /** Whether the last sound line lacks its line end. */
  readonly isUnterminated: boolean;
}

/** Throws for a file that is not a journal, or is damaged anywhere but at its end. */
export async function readJournal(path: string): Promise<JournalContent> {
  const entries: JournalEntry[] = [];
  let soundBytes = 0;
  let isUnterminated = false;
  let number = 0;
  for await (const bytes of linesOf(path)) {
    const text = bytes.toString().trim(); // drops a byte order mark too
    const isEnded = bytes.at(-1) === newline;
    const value = parse(text);
    if (++number === 1) {
      if (!isEnded && value === undefined && header.startsWith(bytes.toString())) break;
      checkHeader(path, value);
    } else if (isRecord(value) && typeof value.id === "string" && typeof value.hash === "string") {
      const { id, hash } = value;
      const isHeld = soundBytes + bytes.length <= maxHeldBytes;
      entries.push(isHeld ? { id, hash, value: value.value } : entryOnDisk(path, id, hash, soundBytes, bytes.length));
    } else if (!isEnded) {
      break;
    } else if (text !== "") {
      throw new Error(`${path}: line ${number} is damaged. Delete that line, and its item will run again.`);
    }
    soundBytes += bytes.length;
    isUnterminated = !isEnded;
  }
  return { entries, soundBytes, isUnterminated };
}

/** Its value is read when it is asked for, so that a long journal does not fill memory. */
function entryOnDisk(path: string, id: string, hash: string, position: number, length: number): JournalEntry {
  return {
    id,
    hash,
    get value() {
      const bytes = Buffer.alloc(length);
      const file = openSync(path, "r");
      try {
        readSync(file, bytes, { position });
      } finally {
        closeSync(file);
      }
      const line = parse(bytes.toString().trim());
      if (isRecord(line) && line.id === id && line.hash === hash) return line.value;
      throw new Error(`${path} was changed while it was in use. Run the batch again.`);
    },
  };
}

function checkHeader(path: string, value: unknown): void {
  if (!isRecord(value) || value.format !== format) {
    throw new Error(`${path} is not a batch journal in UTF-8, so it is left as it is. Choose another path.`);
  }
  if (value.version !== version) {
    throw new Error(
      `${path} is a version ${JSON.stringify(value.version)} journal, and this release reads version ${version}.`,
    );
  }
}

/** Lines with their ends, as bytes: a torn line may stop inside a character. */
async function* linesOf(path: string): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let isFirst = true;
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    let start = 0;
    for (let end = chunk.indexOf(newline); end !== -1; end = chunk.indexOf(newline, start)) {
      yield Buffer.concat([...held, chunk.subarray(start, end + 1)]);
      held = [];
      isFirst = false;
      start = end + 1;
    }
    if (start < chunk.length) held.push(chunk.subarray(start));
    if (isFirst && chunk.length > maxHeaderBytes) break; // no journal, so the rest need not be read
  }
  if (held.length > 0) yield Buffer.concat(held);
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
