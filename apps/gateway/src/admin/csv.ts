import type { CallSummary } from "../db/index.js";

type Cell = string | number | boolean | undefined;

const nanoDigits = 9;

const columns: Readonly<Record<string, (call: CallSummary) => Cell>> = {
  id: (call) => call.id,
  time: (call) => new Date(call.at).toISOString(),
  key_id: (call) => call.keyId,
  tenant: (call) => call.tenant,
  user: (call) => call.user,
  feature: (call) => call.feature,
  prompt_name: (call) => call.promptName,
  prompt_version: (call) => call.promptVersion,
  model: (call) => call.model,
  provider: (call) => call.provider,
  input_tokens: (call) => call.inputTokens,
  output_tokens: (call) => call.outputTokens,
  cost_usd: (call) => toUsd(call.costNanos),
  saved_usd: (call) => toUsd(call.savedNanos),
  attempts: (call) => call.attempts,
  latency_ms: (call) => call.latencyMs,
  first_token_ms: (call) => call.firstTokenMs,
  cached: (call) => call.cached,
  outcome: (call) => call.outcome,
};

// A spreadsheet runs a cell that begins with a sign, quoted or not, and some skip spaces or read full-width signs.
// An apostrophe is marked too, so that taking one off always gives the original. Where the list separator is a
// semicolon or a tab, the quotes are not at a cell's start and protect nothing, so a cell can also begin after those.
const needsMark = /(?<=^|[;\t\r\n])(?=[ "\u00a0\u3000]*[=+\-@＝＋－＠]|')/g;

function toUsd(nanos: number | undefined): number | undefined {
  return nanos === undefined ? undefined : nanos / 10 ** nanoDigits;
}

function encode(cell: Cell): string {
  if (typeof cell === "string") return `"${cell.replace(needsMark, "'").replaceAll('"', '""')}"`;
  // With no exponent, which `String` gives to the price of a short call.
  if (typeof cell === "number" && cell !== 0 && Math.abs(cell) < 1e-6) return cell.toFixed(nanoDigits);
  return String(cell ?? "");
}

/** RFC 4180, with the byte-order mark by which Excel knows UTF-8. */
export async function* csvLines(calls: AsyncIterable<CallSummary>): AsyncGenerator<string> {
  const readers = Object.values(columns);
  yield `\uFEFF${Object.keys(columns).join(",")}\r\n`;
  for await (const call of calls) yield `${readers.map((read) => encode(read(call))).join(",")}\r\n`;
}
