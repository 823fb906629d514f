import {
  appendFileSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  statSync,
  truncateSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import type { Journal, OpenJournal } from "../batch/journal.js";
import { header, readJournal } from "./journal-format.js";
import { lock } from "./lock.js";

/**
 * A batch's journal in an append-only JSONL file, made with its folder if need be. One run may use it at a time.
 *
 * @example
 * await batch(requests, complete, { journal: fileJournal("run.journal") });
 */
export function fileJournal(path: string): Journal {
  if (typeof path !== "string" || path === "") throw new TypeError("fileJournal: the path must be a non-empty string.");
  const absolute = resolve(path);
  return { open: () => open(absolute) };
}

async function open(path: string): Promise<OpenJournal> {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
    throw new Error(`${path} is not a regular file, so it cannot hold a batch journal.`);
  }
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path, "a", 0o600);
  let release: (() => void) | undefined;
  let failure: Error | undefined;

  function letGo(): void {
    closeSync(file);
    release?.();
  }

  // Synchronous, so that a kill cannot fall between a result's arrival and a queued write.
  function write(text: string): void {
    // What followed half a line would turn a torn end into damage.
    if (failure) throw failure;
    try {
      appendFileSync(file, text);
    } catch (cause) {
      failure = new Error(`Cannot write to ${path}: ${cause instanceof Error ? cause.message : cause}`, { cause });
      throw failure;
    }
  }

  try {
    release = lock(realpathSync(path));
    const { entries, soundBytes, isUnterminated } = await readJournal(path);
    truncateSync(path, soundBytes);
    if (soundBytes === 0) write(`${header}\n`);
    else if (isUnterminated) write("\n");
    return {
      entries,
      append: (entry) => write(`${JSON.stringify(entry)}\n`),
      close() {
        try {
          fsyncSync(file);
        } finally {
          letGo();
        }
      },
    };
  } catch (error) {
    letGo();
    throw error;
  }
}
