import { extend, isChatRequest, isCompletion, partsOf } from "@llayer/core/kit";
import type { CallContent, CallRecord, Spend } from "@llayer/observability";
import { longestText } from "../db/call-rows.js";
import { type Database, type LedgerRow, newCallId } from "../db/index.js";
import { isLabel } from "./labels.js";

interface Recorder {
  record(record: CallRecord, content: CallContent): void;
  /** An attempt that outlived its call, as when a caller leaves a request that others share, gets a row of its own. */
  recordLate(spend: Spend, record: CallRecord): void;
  /** Waits for the rows whose consent is being looked up. */
  settled(): Promise<unknown>;
}

interface RecorderOptions {
  readonly database: Pick<Database, "ledger" | "privacy">;
  readonly storeText: boolean;
  readonly isListed: (model: string) => boolean;
  readonly onError: (error: unknown) => void;
}

const mostConsentLookups = 1_000;

/** Turns finished calls into ledger rows. */
export function recorder({ database: { ledger, privacy }, storeText, isListed, onError }: RecorderOptions): Recorder {
  const waiting = new Set<Promise<void>>();
  return {
    record(record, content) {
      const row = rowOf(record, isListed);
      const { tenant, user } = row;
      if (!storeText || user === undefined || waiting.size >= mostConsentLookups) return ledger.add(row);
      const adding = privacy
        .hasConsent({ tenant, user })
        .catch(onError)
        .then((hasConsent) => ledger.add(hasConsent === true ? { ...row, text: textOf(content) } : row))
        .finally(() => waiting.delete(adding));
      waiting.add(adding);
    },
    recordLate({ usage, costUsd }, record) {
      const late = { ...record, usage, costUsd, attempts: 1, cached: false, savedUsd: 0, timeline: [] };
      ledger.add({ ...rowOf(late, isListed), id: newCallId(), outcome: "aborted" });
    },
    settled: () => Promise.all(waiting),
  };
}

function rowOf(record: CallRecord, isListed: (model: string) => boolean): LedgerRow {
  const { requestId = "", key = "", tenant = "", user, feature } = record.metadata;
  const { model, usage, attempts, cached } = record;
  const usd = record.costUsd ?? (attempts === 0 ? 0 : undefined);
  return {
    id: requestId,
    at: record.startedAt,
    keyId: key,
    tenant,
    user: isLabel(user) ? user : undefined,
    feature: isLabel(feature) ? feature : undefined,
    promptName: record.prompt,
    promptVersion: record.promptVersion,
    // A name that a caller made up would add a line to every report.
    model: isLabel(model) && (attempts > 0 || cached || isListed(model)) ? model : undefined,
    provider: record.provider,
    inputTokens: usage?.inputTokens,
    outputTokens: usage?.outputTokens,
    costNanos: usd === undefined ? undefined : Math.round(usd * 1e9),
    attempts,
    latencyMs: record.latencyMs,
    firstTokenMs: record.firstTokenMs,
    cached,
    savedNanos: Math.round(record.savedUsd * 1e9),
    outcome: record.outcome === "error" ? (record.errorKind ?? "unknown") : record.outcome,
    timeline: record.timeline.map(({ atMs, note }) => extend(note, { atMs })),
  };
}

function textOf({ request, result }: CallContent): LedgerRow["text"] {
  const lines = (isChatRequest(request) ? request.messages : []).flatMap(({ role, content }) =>
    partsOf(content).map((part) => `${role}: ${"text" in part ? part.text : `[${part.type}]`}`),
  );
  return {
    prompt: lines.join("\n").slice(-longestText),
    reply: isCompletion(result) ? result.text.slice(0, longestText) : undefined,
  };
}
