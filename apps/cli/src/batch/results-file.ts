import { createReadStream } from "node:fs";
import { realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { createInterface } from "node:readline";
import { type Completion, classify } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { messageOf, UsageError } from "../command.js";
import type { Job } from "./jobs.js";

const format = "llayer-batch/1";

/** One line of the output. `source` is the input file's name. */
export function resultLine(source: string, job: Job, result: PromiseSettledResult<Completion>): string {
  const { id, input, variables } = job;
  const outcome = result.status === "fulfilled" ? answerOf(result.value) : failureOf(result.reason);
  return `${JSON.stringify({ id, ...outcome, input, variables: variables ?? {}, source, format })}\n`;
}

function answerOf({ text, toolCalls, finishReason, model, usage, cost }: Completion): object {
  return { ok: true, text, ...(toolCalls.length > 0 && { toolCalls }), finishReason, model, usage, cost };
}

function failureOf(reason: unknown): object {
  return { ok: false, error: { kind: classify(reason).kind, message: messageOf(reason) } };
}

/** Throws unless the path is free, empty, or holds only results for an input of the same name. */
export async function checkReplaceable(path: string, source: string): Promise<void> {
  const found = await stat(path).catch((error: unknown) => {
    if (Object(error).code !== "ENOENT") throw error;
  });
  if (!found || (found.isFile() && (await holdsOnlyResults(path, source)))) return;
  throw new UsageError(`${path} exists and is not the results of ${source}, so it is left alone. Give another --out.`);
}

async function holdsOnlyResults(path: string, source: string): Promise<boolean> {
  const input = createReadStream(path);
  try {
    for await (const line of createInterface({ input })) {
      const text = line.trim();
      if (text === "") continue;
      const row: unknown = JSON.parse(text);
      if (!isRecord(row) || row.format !== format || row.source !== source) return false;
    }
    return true;
  } catch (error) {
    if (error instanceof SyntaxError) return false;
    throw error;
  } finally {
    input.destroy();
  }
}

/** A reader sees the old results or the new, never half. */
export async function writeResults(path: string, source: string, lines: readonly string[]): Promise<void> {
  await checkReplaceable(path, source); // the run may have taken hours
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${crypto.randomUUID()}.tmp`;
  try {
    await writeFile(draft, lines, { mode: (await stat(target).catch(() => undefined))?.mode });
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}
