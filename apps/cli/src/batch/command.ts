import { basename } from "node:path";
import { fileJournal } from "@llayer/workflows/file";
import { caseFlags, caseHelp, readCases } from "../cases/read.js";
import { requestsOf } from "../cases/requests.js";
import { readTemplate } from "../cases/template.js";
import { type Command, readArguments, UsageError, wholeNumber } from "../command.js";
import { nameOf } from "../inputs.js";
import { checkWritable, writeWhole } from "../outputs.js";
import { isSimulated, modelNames, openSession, sessionFlags, sessionHelp } from "../session.js";
import { oneLine } from "../terminal.js";
import { earlierResults } from "./earlier-results.js";
import { resultFormat } from "./result-formats.js";
import { sendAll, type Tally } from "./send.js";
import { openSpool } from "./spool.js";

const help = `Usage: llayer batch FILE --out RESULTS [options]

Sends each item of FILE to a model, and writes a result for each, in order. FILE is JSONL, JSON, CSV, TSV, YAML or
.xlsx with an "input" field, or with the fields that --prompt uses; or else an item a line. It may hold 100,000 items,
and - is stdin.

Each answer is saved in RESULTS.journal as it arrives. After a stop or a kill, run the same command again: only items
that failed, changed, never ran or were in flight are sent. To start afresh, delete the journal.

  --out RESULTS       CSV, TSV, JSON or YAML by its extension, and otherwise JSON Lines. Written when the run ends.
                      It replaces only earlier results of a FILE of the same name.
  --prompt FILE       A prompt file. An item's fields are its variables, and a plain line is {{ input }}.
  --concurrency N     Calls at once, and so the most that a kill can waste. Default: 4.
${caseHelp}
${sessionHelp}

Exit code: 0 if every item was answered, 1 if any failed or a file could not be read, 2 for a wrong command line.

Example:
  llayer batch apps/cli/examples/batch/reviews.csv --prompt apps/cli/examples/batch/reply.prompt --out .llayer/replies.jsonl`;

const flags = {
  out: { type: "string" },
  prompt: { type: "string" },
  concurrency: { type: "string", default: "4" },
  ...caseFlags,
  ...sessionFlags,
} as const;

async function run(args: readonly string[], signal: AbortSignal): Promise<number> {
  const { values, positionals } = readArguments(args, flags);
  const { out, encoding } = values;
  const [path] = positionals;
  if (!path || positionals.length > 1) throw new UsageError("Give one file of items. See --help.");
  if (!out || out === "-") throw new UsageError("--out must name the file for the results. See --help.");
  const concurrency = wholeNumber("concurrency", values.concurrency);
  const source = basename(nameOf(path));
  const { realModel } = await earlierResults(out, source);
  if (realModel !== undefined && isSimulated(modelNames(values)[0])) {
    const fault = `${out} holds answers from ${realModel}, which simulated ones would replace, so it is left alone.`;
    throw new UsageError(`${fault} Give --model, or another --out.`);
  }
  await checkWritable(out);
  const template = values.prompt === undefined ? undefined : await readTemplate(values.prompt, { encoding, signal });
  const items = await readCases(path, values, template ? [template] : [], signal);
  const requestFor = await requestsOf(items, template, {
    label: ({ id }) => `${nameOf(path)}, item ${id}`,
    showsExpected: true,
    refusesIdentical: values["allow-identical"] ? "never" : "always",
  });
  const format = resultFormat(out, source, items);

  const spool = openSpool(out);
  const session = await openSession(values, { lowerMaxTokens: true });
  try {
    const prompt = template?.prompt;
    if (prompt?.model && session.name !== prompt.model && !session.name.endsWith(`/${prompt.model}`)) {
      console.error(oneLine(`The prompt names the model ${prompt.model}, but this run uses ${session.name}.`));
    }
    const tally = await sendAll(items, session, {
      requestFor,
      onResult: (item, result, index) => spool.put(index, format.row(item, result)),
      journal: fileJournal(`${out}.journal`),
      version: JSON.stringify([session.name, values["max-tokens"]]),
      concurrency,
      signal,
      metadata: prompt && { prompt: prompt.name, promptVersion: prompt.version },
    });
    // Looked at again, since the run may have taken hours.
    const { hasAnswers } = await earlierResults(out, source);
    const isKept = hasAnswers && tally.failed === items.length;
    if (!isKept) await writeWhole(out, spool.content(format));
    report(tally, { out, items: items.length, isKept, json: values.json });
    return tally.failed > 0 ? 1 : 0;
  } finally {
    if (signal.aborted) console.error("Stopped. Run the same command again to go on.");
    spool.close();
    await session.close();
  }
}

function report(
  { failures, stoppedBy, ...tally }: Tally,
  { out, items, isKept, json }: { out: string; items: number; isKept: boolean; json: boolean | undefined },
): void {
  const { answered, resumed, failed, cutShort, usd } = tally;
  for (const failure of failures) console.error(oneLine(failure));
  if (stoppedBy !== undefined) console.error(oneLine(`Stopped, since every call would be refused: ${stoppedBy}`));
  if (failed > 0) console.error("Run the same command again to retry what failed.");
  if (isKept) console.error(oneLine(`Nothing was answered, so ${out} keeps its earlier results.`));
  const counts = `${answered} answered, ${resumed} from the journal, ${failed} failed`;
  const cut = cutShort > 0 ? ` ${cutShort} cut short or refused: see "finishReason".` : "";
  const spent = usd === null ? "The model's price is unknown (see --input-price)" : `This run cost $${usd.toFixed(6)}`;
  const where = isKept ? "" : ` Results are in ${out}`;
  console.log(json ? JSON.stringify({ out, items, ...tally }) : oneLine(`${counts}.${cut} ${spent}.${where}`));
}

export const command: Command = { help, run };
