import { createReadStream } from "node:fs";
import { addAbortSignal } from "node:stream";
import { decodeText } from "@llayer/core/kit";
import { messageOf, UsageError } from "./command.js";

export const inputFlags = { encoding: { type: "string" } } as const;

export const inputHelp =
  "  --encoding NAME     For files in a legacy code page, such as windows-1252. UTF-8 and UTF-16 need none.";

export interface InputOptions {
  readonly encoding?: string | undefined;
  /** Default: 64 MiB. */
  readonly maxBytes?: number;
  readonly signal?: AbortSignal;
}

const mebibyte = 1024 * 1024;

const causes: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file.",
  EISDIR: "it is a folder, not a file.",
  EACCES: "permission is denied.",
  ELOOP: "it is a loop of symbolic links.",
  ENOTDIR: "a part of its path is not a folder.",
  ENOSPC: "the disk is full.",
  EDQUOT: "the disk quota is used up.",
  EFBIG: "it would be larger than this system allows.",
  EROFS: "the disk is read-only.",
};

/** The text of a file, or of stdin for "-", however it was saved, with "\n" for line ends. An error names the file. */
export async function readInput(path: string, options: InputOptions = {}): Promise<string> {
  return decodeInput(path, await readBytes(path, options), options.encoding);
}

/** The value of a JSON file, which may still be in the Markdown fence of the chat that it was copied from. */
export async function readJson(path: string, options: InputOptions = {}): Promise<unknown> {
  const saved = (await readInput(path, options)).trimEnd();
  const text = /^\s*```/.test(saved) && saved.endsWith("```") ? saved.slice(0, -3).replace(/```.*/, "") : saved;
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === "") throw unreadable(path, "it is empty.");
    const position = /at position (\d+)/.exec(messageOf(error))?.[1];
    const place = position === undefined ? "it" : `line ${text.slice(0, Number(position)).split("\n").length}`;
    throw unreadable(path, `${place} is not valid JSON. Look for a comment, a trailing comma or a missing quote.`);
  }
}

export async function readBytes(
  path: string,
  { maxBytes = 64 * mebibyte, signal }: InputOptions = {},
): Promise<Buffer> {
  const source = path === "-" ? process.stdin : createReadStream(path);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of signal ? addAbortSignal(signal, source) : source) {
      size += chunk.length;
      if (size > maxBytes) throw new RangeError(`it is over the limit of ${maxBytes / mebibyte} MiB. Split it.`);
      chunks.push(chunk);
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw unreadable(path, error);
  }
  return Buffer.concat(chunks);
}

export function decodeInput(path: string, bytes: Uint8Array, encoding?: string): string {
  checkEncoding(encoding);
  if (isZip(bytes)) throw unreadable(path, "it is a workbook or another zip file, not text. Export it as CSV or text.");
  try {
    return decodeText(bytes, encoding);
  } catch (error) {
    const hint = /^line \d/.test(messageOf(error)) ? " Or name its encoding, as in --encoding windows-1252." : "";
    throw unreadable(path, messageOf(error) + hint);
  }
}

export function isZip(bytes: Uint8Array): boolean {
  return Buffer.from(bytes.subarray(0, 4)).toString("latin1") === "PK\x03\x04";
}

export function checkEncoding(encoding: string | undefined): void {
  try {
    new TextDecoder(encoding);
  } catch {
    throw new UsageError(`--encoding must be a known encoding, such as windows-1252, not "${encoding}".`);
  }
}

/** A system error in plain words, where it is a usual one. */
export function causeOf(error: unknown): string | undefined {
  return causes[Object(error).code];
}

export function nameOf(path: string): string {
  return path === "-" ? "stdin" : path;
}

export function unreadable(path: string, cause: unknown): Error {
  const reason = causeOf(cause) ?? messageOf(cause);
  return new Error(`Cannot read ${nameOf(path)}: ${reason}`, { cause });
}
