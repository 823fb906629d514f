import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, mkdirSync, openSync, readSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { unwritable } from "../outputs.js";
import type { ResultFormat } from "./result-formats.js";

/** Holds rows on disk as they arrive, in any order, so that memory does not grow with the replies. */
interface Spool {
  put(index: number, row: string): void;
  /** The whole file, with its rows in order. */
  content(format: ResultFormat): AsyncIterable<string>;
  close(): void;
}

const chunkLength = 1 << 20;

export function openSpool(beside: string): Spool {
  const path = `${beside}.${randomUUID()}.tmp`;
  const places: { position: number; length: number }[] = [];
  let size = 0;
  let file: number;
  try {
    mkdirSync(dirname(path), { recursive: true });
    file = openSync(path, "ax+", 0o600);
    // It stays open with no name, so a kill leaves nothing behind.
    rmSync(path);
  } catch (cause) {
    throw unwritable(beside, cause);
  }
  return {
    put(index, row) {
      const bytes = Buffer.from(row);
      try {
        appendFileSync(file, bytes);
      } catch (cause) {
        throw unwritable(beside, cause);
      }
      places[index] = { position: size, length: bytes.length };
      size += bytes.length;
    },
    async *content({ head = "", between = "", tail = "" }) {
      let chunk = head;
      for (const [index, { position, length }] of places.entries()) {
        const bytes = Buffer.alloc(length);
        readSync(file, bytes, { position });
        chunk += (index > 0 ? between : "") + bytes.toString();
        if (chunk.length < chunkLength) continue;
        yield chunk;
        chunk = "";
      }
      yield chunk + tail;
    },
    close: () => closeSync(file),
  };
}
