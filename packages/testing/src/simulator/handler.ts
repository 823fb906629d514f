import type { IncomingMessage, ServerResponse } from "node:http";
import { isRecord } from "@llayer/core/kit";
import { anthropicDialect } from "./anthropic.js";
import type { FaultDetails } from "./faults.js";
import type { Ledger } from "./ledger.js";
import { lineTo } from "./line.js";
import { openaiDialect } from "./openai.js";
import type { SimulatorOptions } from "./options.js";
import { type Entry, promptOf, Refusal, type SimulatorRequest } from "./request.js";
import { jsonType, respond } from "./respond.js";

interface Stage {
  readonly options: SimulatorOptions;
  readonly log: Ledger;
  faultFor(request: SimulatorRequest): FaultDetails | undefined;
}

const maxBodyBytes = 32 * 2 ** 20;
const endpoints = [
  ["/chat/completions", "openai"],
  ["/messages", "anthropic"],
  ["/embeddings", "embeddings"],
] as const;

export async function handle(
  { options, log, faultFor }: Stage,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const path = incoming.url ?? "";
  const api = endpoints.find(([ending]) => path.split("?")[0]?.endsWith(ending))?.[1];
  const bytes = await readBody(incoming);
  const body = parse(bytes);
  const entry: Entry = {
    index: log.totals.requests,
    api: api ?? "openai",
    path,
    headers: incoming.headers,
    body: body ?? {},
    model: typeof body?.model === "string" ? body.model : "",
    stream: body?.stream === true,
    prompt: "",
    usage: { inputTokens: 0, outputTokens: 0 },
    outcome: "open",
  };
  const dialect = api === "anthropic" ? anthropicDialect : openaiDialect;
  const line = lineTo(response, entry);
  log.begin(entry, bytes?.length ?? 0);
  response.once("close", () => log.finish(entry, response.writableFinished));
  response.setHeader(dialect.requestIdHeader, `req_sim${entry.index}`);
  try {
    if (!api || incoming.method !== "POST") {
      throw new Refusal(404, "The simulator takes POST at /v1/chat/completions, /v1/messages and /v1/embeddings.");
    }
    if (!bytes) throw new Refusal(413, `The body is over ${maxBodyBytes / 2 ** 20} MiB.`);
    checkBody(entry);
    entry.prompt = promptOf(entry.body);
    entry.fault = faultFor(entry);
    if (entry.fault) log.totals.faults++;
    await respond({ entry, line, dialect, options, count: (input, output) => log.count(entry, input, output) });
  } catch (error) {
    if (line.signal.aborted) return;
    if (response.headersSent) return line.hangUp();
    // A bug in the caller's own `reply` or `faults` is a 400 too, so that no retry hides it.
    const status = error instanceof Refusal ? error.status : 400;
    const message = error instanceof Refusal ? error.message : `The simulator could not make a reply: ${error}`;
    line.open(status, jsonType);
    line.end(JSON.stringify(dialect.error(status, message)));
  }
}

/** Gives nothing for a body that is too large, as soon as that is known. */
function readBody(incoming: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    incoming.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBodyBytes) chunks.push(chunk);
      else resolve(undefined);
    });
    incoming.on("end", () => resolve(Buffer.concat(chunks.splice(0))));
    incoming.on("error", reject);
  });
}

function parse(bytes: Buffer | undefined): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(String(bytes));
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function checkBody({ api, body, model }: SimulatorRequest): void {
  if (model === "") throw new Refusal(400, 'The body must be a JSON object with a "model".');
  if (api !== "embeddings" && !(Array.isArray(body.messages) && body.messages.length > 0)) {
    throw new Refusal(400, '"messages" must be a list of at least one.');
  }
  if (api === "anthropic" && typeof body.max_tokens !== "number") throw new Refusal(400, '"max_tokens" is required.');
}
