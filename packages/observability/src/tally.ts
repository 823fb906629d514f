import { classify, type ErrorKind, type Note } from "@llayer/core";
import { isCompletion, modelOf, spentOn } from "@llayer/core/kit";
import type { CallContent, CallRecord, Draft, Spend, TimedNote } from "./record.js";
import { addSpend, amountOf, isCostNote, noSpend } from "./spend.js";

const firstNotes = 90;
const maxNotes = 100;
const refusals: readonly (ErrorKind | undefined)[] = ["blocked", "throttled", "budget", "circuit-open", "disabled"];

/** What the notes of a call have told so far. */
interface Tally {
  readonly timeline: TimedNote[];
  droppedNotes: number;
  charges: number;
  repeats: number;
  savedUsd: number;
  spend?: Spend;
  model?: string | undefined;
  provider?: string | undefined;
  prompt?: string | undefined;
  promptVersion?: string | undefined;
  isCached?: boolean;
  hasReply?: boolean;
  /** A layer walked away from an attempt, which may yet report its cost. */
  hasStraggler?: boolean;
}

type Timing = Pick<CallRecord, "startedAt" | "outcome" | "streamed" | "latencyMs" | "metadata"> & {
  readonly firstTokenMs: number | undefined;
};

export function newTally(provider: string | undefined): Tally {
  return { timeline: [], droppedNotes: 0, charges: 0, repeats: 0, savedUsd: 0, provider };
}

function nameOf(value: unknown): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && value !== "" && value !== "unknown" ? value : undefined;
}

export function count(tally: Tally, note: Note, atMs: number): void {
  if (tally.timeline.push({ atMs, note }) > maxNotes) {
    tally.timeline.splice(firstNotes, 1);
    tally.droppedNotes++;
  }
  const { layer, type } = note;
  if (isCostNote(note)) {
    tally.charges++;
    tally.spend = addSpend(tally.spend, note.usage, note.usd);
    tally.model = nameOf(note.model) ?? tally.model;
    tally.provider = nameOf(note.provider) ?? tally.provider;
  } else if (layer === "prompts") {
    tally.prompt = nameOf(note.name ?? note.prompt) ?? tally.prompt;
    tally.promptVersion = nameOf(note.version) ?? tally.promptVersion;
  } else if (type === "hit" || type === "joined") {
    tally.isCached = true;
    tally.savedUsd += amountOf(note.savedUsd) ?? 0;
  }
  if (type === "retry" || type === "fallback" || type === "hedge") tally.repeats++;
  if (type === "hedge" || type === "timed-out") tally.hasStraggler = true;
  if (note.side === "output" || note.where === "reply") tally.hasReply = true;
}

export function recordOf(tally: Tally, timing: Timing, { request, result, error }: CallContent): CallRecord {
  const reply = isCompletion(result) ? result : undefined;
  const errorKind = timing.outcome === "error" ? classify(error).kind : undefined;
  const cached = timing.outcome === "ok" && (reply?.cached === true || tally.isCached === true);
  const isRefused = refusals.includes(errorKind) && !tally.hasReply;
  // With no `cost` layer beneath, the other notes and the result are all there is to go by.
  const attempts = tally.charges || tally.repeats + (cached || isRefused ? 0 : 1);
  const stated = spentOn(result);
  const spend = tally.spend ?? (cached || attempts === 0 ? noSpend : addSpend(undefined, stated.usage, stated.cost));
  const requestedModel = modelOf(request);
  const model = nameOf(reply?.model) ?? tally.model ?? requestedModel;
  const provider = nameOf(reply?.provider) ?? tally.provider ?? (errorKind && classify(error).provider);
  const prompt = tally.prompt ?? timing.metadata.prompt;
  const promptVersion = tally.prompt === undefined ? timing.metadata.promptVersion : tally.promptVersion;
  // Field by field, because spreads cost microseconds here. What is unknown is left out, not set to undefined.
  const record: Draft<CallRecord> = {
    startedAt: timing.startedAt,
    outcome: timing.outcome,
    streamed: timing.streamed,
    latencyMs: timing.latencyMs,
    metadata: timing.metadata,
    unpricedAttempts: spend.unpricedAttempts,
    attempts,
    cached,
    savedUsd: tally.savedUsd,
    timeline: tally.timeline,
    droppedNotes: tally.droppedNotes,
  };
  if (requestedModel) record.requestedModel = requestedModel;
  if (model) record.model = model;
  if (provider) record.provider = provider;
  if (errorKind) record.errorKind = errorKind;
  if (reply) record.finishReason = reply.finishReason;
  if (spend.usage) record.usage = spend.usage;
  if (spend.costUsd !== undefined) record.costUsd = spend.costUsd;
  if (timing.firstTokenMs !== undefined) record.firstTokenMs = timing.firstTokenMs;
  if (prompt) record.prompt = prompt;
  if (promptVersion) record.promptVersion = promptVersion;
  return record;
}
