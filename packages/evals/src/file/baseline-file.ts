import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { decodeText } from "@llayer/core/kit";
import { type Baseline, checkBaseline, toBaseline } from "../baseline/baseline.js";
import type { EvalRun } from "../run.js";
import { readSaved } from "./read-saved.js";

/**
 * Writes a run's scores for later runs to be checked against. The old file stays whole until the new one is.
 *
 * @example
 * await saveBaseline("evals/baseline.json", run);
 */
export async function saveBaseline(path: string, run: EvalRun): Promise<void> {
  const text = `${JSON.stringify(toBaseline(run), null, 2)}\n`;
  const draft = `${path}.${randomUUID()}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(draft, text);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

/**
 * Reads a saved baseline. A missing or damaged file is an error, never a pass.
 *
 * @example
 * const baseline = await loadBaseline("evals/baseline.json");
 */
export function loadBaseline(path: string): Promise<Baseline> {
  return readSaved(path, (bytes) => checkBaseline(parse(decodeText(bytes))));
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (cause) {
    throw new TypeError("it is not valid JSON, as after an edit or a merge. Save the baseline again.", { cause });
  }
}
