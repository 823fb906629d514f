import { basename } from "node:path";
import type { Completion } from "@llayer/core";
import type { Prompt } from "@llayer/prompts";
import { type BatchResult, batch } from "@llayer/workflows";
import { fileJournal } from "@llayer/workflows/file";
import { type Command, messageOf, readArguments, UsageError, wholeNumber } from "../command.js";
import { checkEncoding, inputFlags, inputHelp } from "../inputs.js";
import { progress } from "../progress.js";
import { openSession, sessionFlags, sessionHelp } from "../session.js";
import { oneLine } from "../terminal.js";
import { type Job, readJobs } from "./jobs.js";
import { checkReplaceable, resultLine, writeResults } from "./results-file.js";

const help = `Usage: llayer batch FILE --out RESULTS [options]

Sends each item of FILE to a model, and writes one line of JSON for each, in order. FILE is JSONL, JSON, CSV, TSV or
YAML with an "input" field, or with the fields that --prompt uses. Any other file, or - for stdin, is an item a line.
It may hold 100,000 items.

Each answer is saved in RESULTS.journal as it arrives. After a stop or a kill, run the same command again: only items
that failed, changed, never ran or were in flight are sent. To start afresh, delete the journal.

  --out RESULTS       Written when the run ends. It replaces only earlier results of a FILE of the same name.
  --prompt FILE       A prompt file. An item's fields are its variables, and a plain line is {{ input }}.
  --concurrency N     Calls at once, and so the most that a kill can waste. Default: 4.
${inputHelp}
${sessionHelp}

Exit code: 0 if every item was answered, 1 if any failed or a file could not be read, 2 for a wrong command line.

Example:
  llayer batch apps/cli/examples/batch/reviews.csv --prompt apps/cli/examples/batch/reply.prompt --out .llayer/replies.jsonl`;

const flags = {
  out: { type: "string" },
  prompt: { type: "string" },
  concurrency: { type: "string", default: "4" },
  ...inputFlags,
  ...sessionFlags,
} as const;

const maxFailuresShown = 5;

async function run(args: readonly string[], signal: AbortSignal): Promise<number> {
  const { values, positionals } = readArguments(args, flags);
  const { out, encoding } = values;
  const [path] = positionals;
  if (!path || positionals.length > 1) throw new UsageError("Give one file of items. See --help.");
  if (!out || out === "-") throw new UsageError("--out must name the file for the results. See --help.");
  const concurrency = wholeNumber("concurrency", values.concurrency);
  checkEncoding(encoding);
  const source = path === "-" ? "stdin" : basename(path);
  await checkReplaceable(out, source);
  const prompt = values.prompt === undefined ? undefined : await readPrompt(values.prompt, encoding);
  const jobs = await readJobs(path, prompt, { encoding, signal });

  const session = await openSession(values);
  if (prompt?.model && session.name !== prompt.model && !session.name.endsWith(`/${prompt.model}`)) {
    console.error(oneLine(`The prompt names the model ${prompt.model}, but this run uses ${session.name}.`));
  }
  const bar = progress("batch", jobs.length);
  let outcome: BatchResult<Completion>;
  try {
    // Known by request alone, so that rows may be added, moved or renamed for free.
    outcome = await batch(
      jobs.map((job) => job.request),
      session.complete,
      {
        journal: fileJournal(`${out}.journal`),
        version: JSON.stringify([session.name, values["max-tokens"]]),
        allow: ["cut"], // the results and the summary say which were
        concurrency,
        signal,
        metadata: prompt && { prompt: prompt.name, promptVersion: prompt.version },
        onProgress: ({ done, failed }) => bar.update(done, failed > 0 ? `${failed} failed` : ""),
      },
    );
  } finally {
    bar.close();
    if (signal.aborted) console.error("Stopped. Run the same command again to go on.");
    await session.close();
  }

  const { results, resumed, failed, usage } = outcome;
  const settled = results.map((result, index) => ({ result, job: jobs[index] as Job })); // one result for each job
  const lines = settled.map(({ job, result }) => resultLine(source, job, result));
  await writeResults(out, source, lines);
  const failures = settled.flatMap(({ job, result }) =>
    result.status === "rejected" ? [`Item ${job.id} failed: ${messageOf(result.reason)}`] : [],
  );
  for (const failure of failures.slice(0, maxFailuresShown)) console.error(oneLine(failure));
  if (failed > 0) console.error("Run the same command again to retry what failed.");

  const answered = jobs.length - resumed - failed;
  const cutShort = results.filter((each) => each.status === "fulfilled" && isCutShort(each.value)).length;
  // The session counts failed attempts too, but a model with no price must not look free.
  const usd = outcome.cost === undefined ? null : session.spentUsd();
  if (values.json) {
    console.log(JSON.stringify({ out, items: jobs.length, answered, resumed, failed, cutShort, usage, usd }));
  } else {
    const counts = `${answered} answered, ${resumed} from the journal, ${failed} failed`;
    const cut = cutShort > 0 ? ` ${cutShort} cut short or refused: see "finishReason".` : "";
    const spent = usd === null ? "The model's price is unknown" : `This run cost $${usd.toFixed(6)}`;
    console.log(oneLine(`${counts}.${cut} ${spent}. Results are in ${out}`));
  }
  return failed > 0 ? 1 : 0;
}

function isCutShort({ finishReason }: Completion): boolean {
  return ["length", "content-filter", "refusal"].includes(finishReason);
}

async function readPrompt(path: string, encoding: string | undefined): Promise<Prompt> {
  const { loadPrompt } = await import("@llayer/prompts/file");
  return loadPrompt(path, { encoding });
}

export const command: Command = { help, run };
