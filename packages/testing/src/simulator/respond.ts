import { abortable, sleep } from "@llayer/core/kit";
import { type Answer, answerOf, defaultReply } from "./answer.js";
import type { Dialect } from "./dialect.js";
import { embeddingsOf } from "./embeddings.js";
import { type FaultDetails, waitHeaders } from "./faults.js";
import type { Line } from "./line.js";
import type { SimulatorOptions } from "./options.js";
import { type Entry, inputTokensOf } from "./request.js";

interface Exchange {
  readonly entry: Entry;
  readonly line: Line;
  readonly dialect: Dialect;
  readonly options: SimulatorOptions;
  /** Adds to the usage served. */
  count(inputTokens: number, outputTokens: number): void;
}

export const jsonType = "application/json";
const batchLength = 16_384;
const faultsMidway: readonly unknown[] = ["stall", "cut", "error-event", "malformed"];

/** Answers one request. Returning without ending the line leaves the client waiting, as some faults do. */
export async function respond(exchange: Exchange): Promise<void> {
  const { entry, line, dialect, options } = exchange;
  if (entry.fault && (await failOutright(exchange, entry.fault))) return;
  if (entry.api === "embeddings") {
    const { body, inputTokens } = embeddingsOf(entry);
    exchange.count(inputTokens, 0);
    await line.until(options.latencyMs ?? 0);
    return sendWhole(exchange, body);
  }

  const ask = dialect.ask(entry.body);
  const chosen =
    typeof options.reply === "function" ? await abortable(options.reply(entry), line.signal) : options.reply;
  const answer = answerOf(entry, chosen ?? defaultReply(entry, ask), ask, inputTokensOf(entry.body));
  const allowed = faultsMidway.includes(entry.fault?.type)
    ? (entry.fault?.afterTokens ?? answer.outputTokens >> 1)
    : undefined;
  const tokenCount = Math.min(answer.outputTokens, allowed ?? answer.outputTokens);
  exchange.count(answer.inputTokens, 0);
  if (entry.stream) return sendStream(exchange, answer, tokenCount);
  await line.until(dueMs(options, Math.max(0, tokenCount - 1)));
  exchange.count(0, tokenCount);
  return sendWhole(exchange, dialect.whole(answer));
}

function dueMs({ latencyMs = 0, tokensPerSecond }: SimulatorOptions, tokenIndex: number): number {
  return latencyMs + (tokensPerSecond ? (tokenIndex * 1_000) / tokensPerSecond : 0);
}

/** Plays the faults that come in place of an answer, and tells whether this was one. */
async function failOutright({ entry, line, dialect, options }: Exchange, fault: FaultDetails): Promise<boolean> {
  if (fault.type === "linger" || faultsMidway.includes(fault.type)) return false;
  await line.until(options.latencyMs ?? 0);
  if (fault.type === "reset") {
    line.reset();
  } else if (fault.type === "html") {
    line.open(fault.status ?? 502, "text/html", waitHeaders(fault, dialect.resetHeaders));
    line.end("<!DOCTYPE html>\n<html><body><h1>Simulated gateway error</h1></body></html>\n");
  } else if (fault.type === "pings") {
    line.open(200, entry.stream ? "text/event-stream" : jsonType);
    for (;;) {
      await line.write(entry.stream ? dialect.ping : "\n");
      await sleep(fault.everyMs ?? 50, line.signal);
    }
  } else if (fault.type !== "no-headers") {
    const status = fault.status ?? (fault.type === "status" ? 500 : 429);
    line.open(status, jsonType, waitHeaders(fault, dialect.resetHeaders));
    line.end(JSON.stringify(dialect.error(status, `Simulated ${fault.type} fault.`, fault.type === "quota")));
  }
  return true;
}

function errorWithin({ entry, dialect }: Exchange): object {
  return dialect.error(entry.fault?.status ?? 529, "Simulated error inside a 200.");
}

function cut({ entry, line }: Exchange): void {
  if (entry.fault?.clean) line.end();
  else line.hangUp();
}

async function sendWhole(exchange: Exchange, body: object): Promise<void> {
  const { entry, line } = exchange;
  const type = entry.fault?.type;
  const text = JSON.stringify(type === "error-event" ? errorWithin(exchange) : body);
  line.open(200, jsonType);
  if (type === undefined || type === "error-event") return line.end(text);
  await line.write(type === "linger" ? text : text.slice(0, text.length >> 1));
  if (type === "malformed") line.end('"}}}]');
  if (type === "cut") cut(exchange);
}

async function sendStream(exchange: Exchange, answer: Answer, tokenCount: number): Promise<void> {
  const { entry, line, dialect, options } = exchange;
  await line.until(dueMs(options, 0));
  line.open(200, "text/event-stream", { "cache-control": "no-cache" });
  let batch = dialect.opening(answer);
  let index = 0;
  for (const event of dialect.tokens(answer)) {
    if (index === tokenCount) break;
    const due = dueMs(options, index++);
    if (batch.length >= batchLength || due > line.elapsedMs()) {
      await line.write(batch);
      batch = "";
      await line.until(due);
    }
    batch += event;
    exchange.count(0, 1);
  }

  const closing = dialect.closing(answer, entry.body);
  switch (entry.fault?.type) {
    case "stall":
      return line.write(batch);
    case "linger":
      return line.write(batch + closing);
    case "cut":
      await line.write(batch);
      return cut(exchange);
    case "error-event":
      return line.end(batch + dialect.errorEvent(errorWithin(exchange)));
    case "malformed": {
      // The closing events follow, so a client that skips the bad one ends with a short answer and no error.
      const name = entry.api === "anthropic" ? "event: content_block_delta\n" : "";
      return line.end(`${batch}${name}data: {"delta":{"te\n\n${closing}`);
    }
    default:
      return line.end(batch + closing);
  }
}
