import { extname } from "node:path";
import type { ChatRequest } from "@llayer/core";
import type { Prompt } from "@llayer/prompts";
import { messageOf } from "../command.js";
import { type InputOptions, readInput } from "../inputs.js";

interface Row {
  readonly id: string;
  readonly input?: string | undefined;
  readonly variables?: Readonly<Record<string, unknown>> | undefined;
}

export interface Job extends Row {
  readonly request: ChatRequest;
}

const rowExtensions = [".jsonl", ".ndjson", ".json", ".csv", ".tsv", ".yaml", ".yml"];
const maxJobs = 100_000;

/** Every request is made up front, so that a fault in the last row is found before the first is paid for. */
export async function readJobs(path: string, prompt: Prompt | undefined, options: InputOptions): Promise<Job[]> {
  const rows = await readRows(path, options);
  const name = path === "-" ? "stdin" : path;
  if (rows.length === 0) throw new Error(`${name} holds no items.`);
  if (rows.length > maxJobs) throw new Error(`${name} holds ${rows.length} items, over ${maxJobs}. Split it.`);
  const jobs: Job[] = [];
  for (const row of rows) {
    try {
      jobs.push({ ...row, request: await requestFor(row, prompt) });
    } catch (cause) {
      throw new Error(`${name}, item ${row.id}: ${messageOf(cause)}`, { cause });
    }
  }
  return jobs;
}

async function readRows(path: string, options: InputOptions): Promise<readonly Row[]> {
  if (rowExtensions.includes(extname(path).toLowerCase())) {
    const { loadCases } = await import("@llayer/evals/file");
    return loadCases(path, { encoding: options.encoding });
  }
  const lines = (await readInput(path, options)).split("\n").filter((line) => line.trim() !== "");
  return lines.map((line, index) => ({ id: String(index + 1), input: line.trim() }));
}

async function requestFor({ input, variables }: Row, prompt: Prompt | undefined): Promise<ChatRequest> {
  if (prompt) return prompt.render({ ...variables, ...(input !== undefined && { input }) });
  if (input !== undefined) return { messages: [{ role: "user", content: input }] };
  throw new Error('it has no "input". Add one, or give a --prompt that uses its fields.');
}
