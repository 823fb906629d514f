import { createReadStream } from "node:fs";
import { decodeText, isRecord } from "@llayer/core/kit";
import { messageOf } from "../run-case.js";

const systemProblems: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file.",
  EISDIR: "it is a folder, not a file.",
  EACCES: "permission to read it is denied.",
};

/** Reads a saved text file and interprets it. Whatever goes wrong names the file. */
export async function readText<Result>(
  path: string,
  { maxMiB, encoding }: { readonly maxMiB: number; readonly encoding?: string },
  interpret: (text: string) => Result | Promise<Result>,
): Promise<Result> {
  try {
    const chunks: Buffer[] = [];
    // A bounded stream, since a pipe has no size to check first.
    for await (const chunk of createReadStream(path, { end: maxMiB * 2 ** 20 })) chunks.push(chunk);
    const bytes = Buffer.concat(chunks);
    if (bytes.length > maxMiB * 2 ** 20) throw new TypeError(`it is larger than ${maxMiB} MiB. Split the file.`);
    return await interpret(decodeText(bytes, encoding));
  } catch (cause) {
    const problem = (isRecord(cause) && systemProblems[String(cause.code)]) || messageOf(cause);
    throw new TypeError(`${path}: ${problem}`, { cause });
  }
}
