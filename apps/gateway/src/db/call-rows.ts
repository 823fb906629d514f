import { randomUUID } from "node:crypto";
import { storableName, storableText } from "./storable.js";
import type { CallRecord } from "./tables.js";
import type { CallSummary, LedgerRow, TimelineEntry } from "./types.js";

export const longestText = 65_536;
const longestTimeline = 32_768;
const mostEntries = 200;

/** A version 7 UUID. Ids that sort by time keep the ledger's writes at the end of its index, where they are cheap. */
export function newCallId(at: number = Date.now()): string {
  const time = Math.floor(at).toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}

/** In the order of `toRecord`. */
export const callColumns: Readonly<Record<keyof CallRecord, string>> = {
  id: "text",
  at: "bigint",
  key_id: "text",
  tenant: "text",
  user_id: "text",
  feature: "text",
  prompt_name: "text",
  prompt_version: "text",
  model: "text",
  provider: "text",
  input_tokens: "bigint",
  output_tokens: "bigint",
  cost_nanos: "bigint",
  attempts: "bigint",
  latency_ms: "bigint",
  first_token_ms: "bigint",
  cached: "integer",
  saved_nanos: "bigint",
  outcome: "text",
  timeline: "text",
  prompt_text: "text",
  reply_text: "text",
};

type SummaryRecord = Omit<CallRecord, "timeline" | "prompt_text" | "reply_text">;
// The last three columns are the ones omitted just above.
export const summaryColumns = Object.keys(callColumns).slice(0, -3) as (keyof SummaryRecord)[];

/** Whatever the row holds, both databases accept the record: that is why no row can fail a batch. */
export function toRecord(row: LedgerRow): CallRecord {
  return {
    id: name(row.id) ?? newCallId(),
    at: whole(row.at) ?? Date.now(),
    key_id: name(row.keyId) ?? "",
    tenant: name(row.tenant) ?? "",
    user_id: name(row.user),
    feature: name(row.feature),
    prompt_name: name(row.promptName),
    prompt_version: name(row.promptVersion),
    model: name(row.model),
    provider: name(row.provider),
    input_tokens: whole(row.inputTokens),
    output_tokens: whole(row.outputTokens),
    cost_nanos: whole(row.costNanos),
    attempts: whole(row.attempts) ?? 0,
    latency_ms: whole(row.latencyMs) ?? 0,
    first_token_ms: whole(row.firstTokenMs),
    cached: row.cached ? 1 : 0,
    saved_nanos: whole(row.savedNanos),
    outcome: name(row.outcome) ?? "unknown",
    timeline: row.timeline?.length ? timelineJson(row.timeline) : null,
    prompt_text: text(row.text?.prompt),
    reply_text: text(row.text?.reply),
  };
}

function name(value: string | undefined): string | null {
  return value === undefined || value === null ? null : storableName(String(value));
}

function text(value: string | undefined): string | null {
  return typeof value === "string" ? storableText(value, longestText) : null;
}

function whole(value: number | undefined): number | null {
  return typeof value === "number" && value >= 0 && value <= Number.MAX_SAFE_INTEGER ? Math.round(value) : null;
}

function timelineJson(timeline: readonly TimelineEntry[]): string {
  try {
    const json = timeline.length <= mostEntries ? JSON.stringify(timeline) : undefined;
    if (json && json.length <= longestTimeline) return json;
  } catch {
    // Details that are not JSON go the way of those that are too long.
  }
  const outline = timeline.slice(0, mostEntries).map((entry) => ({
    atMs: whole(entry?.atMs) ?? 0,
    layer: String(entry?.layer).slice(0, 48),
    type: String(entry?.type).slice(0, 48),
  }));
  const notice = { atMs: outline.at(-1)?.atMs, layer: "ledger", type: "shortened", entries: timeline.length };
  return JSON.stringify([...outline, notice]);
}

export function toSummary(record: SummaryRecord): CallSummary {
  return {
    id: record.id,
    at: record.at,
    keyId: record.key_id,
    tenant: record.tenant,
    user: record.user_id ?? undefined,
    feature: record.feature ?? undefined,
    promptName: record.prompt_name ?? undefined,
    promptVersion: record.prompt_version ?? undefined,
    model: record.model ?? undefined,
    provider: record.provider ?? undefined,
    inputTokens: record.input_tokens ?? undefined,
    outputTokens: record.output_tokens ?? undefined,
    costNanos: record.cost_nanos ?? undefined,
    attempts: record.attempts,
    latencyMs: record.latency_ms,
    firstTokenMs: record.first_token_ms ?? undefined,
    cached: record.cached === 1,
    savedNanos: record.saved_nanos ?? undefined,
    outcome: record.outcome,
  };
}

export function toRow(record: CallRecord): LedgerRow {
  const { timeline, prompt_text: prompt, reply_text: reply } = record;
  return {
    ...toSummary(record),
    timeline: timeline === null ? undefined : JSON.parse(timeline),
    text: prompt === null && reply === null ? undefined : { prompt: prompt ?? undefined, reply: reply ?? undefined },
  };
}
