import { createReadStream } from "node:fs";
import { isRecord } from "@llayer/core/kit";
import { messageOf } from "../run-case.js";

const maxMiB = 64;

const systemProblems: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file.",
  EISDIR: "it is a folder, not a file.",
  EACCES: "permission to read it is denied.",
};

/** Reads a file and interprets it. Whatever goes wrong names the file. */
export async function readSaved<Result>(
  path: string,
  interpret: (bytes: Uint8Array) => Result | Promise<Result>,
): Promise<Result> {
  try {
    const chunks: Buffer[] = [];
    // A bounded stream, since a pipe has no size to check first.
    for await (const chunk of createReadStream(path, { end: maxMiB * 2 ** 20 })) chunks.push(chunk);
    const bytes = Buffer.concat(chunks);
    checkSize(bytes);
    return await interpret(bytes);
  } catch (cause) {
    const problem = (isRecord(cause) && systemProblems[String(cause.code)]) || messageOf(cause);
    throw new TypeError(`${path}: ${problem}`, { cause });
  }
}

export function checkSize(bytes: Uint8Array, limitMiB: number = maxMiB): void {
  if (bytes.length > limitMiB * 2 ** 20) throw new TypeError(`it is larger than ${limitMiB} MiB. Split the file.`);
}
