import type { ErrorKind, Note, Usage } from "@llayer/core";

/** What attempts used. */
export interface Spend {
  /** Absent means unknown. */
  readonly usage?: Usage;
  /** US dollars, over the attempts that have a price. Absent means unknown, not free. */
  readonly costUsd?: number;
  /** Attempts with no price. Above 0, `costUsd` is a lower bound. */
  readonly unpricedAttempts: number;
}

/** A note, and when it came in milliseconds since the call began. */
export interface TimedNote {
  readonly atMs: number;
  readonly note: Note;
}

/** One finished call, as plain data with no prompt, reply or error message. */
export interface CallRecord extends Spend {
  /** Milliseconds since 1970. */
  readonly startedAt: number;
  readonly requestedModel?: string;
  /** The model that answered, or else the last one tried or asked for. */
  readonly model?: string;
  readonly provider?: string;
  /** `aborted`: the caller's signal or `onEvent` ended the call. */
  readonly outcome: "ok" | "error" | "aborted";
  readonly errorKind?: ErrorKind;
  readonly finishReason?: string;
  readonly streamed: boolean;
  readonly latencyMs: number;
  /** Until the first output of a streamed call. */
  readonly firstTokenMs?: number;
  /** Calls to a provider: 0 for a cache hit or a refusal. */
  readonly attempts: number;
  readonly cached: boolean;
  /** US dollars that a cache saved. */
  readonly savedUsd: number;
  readonly prompt?: string;
  readonly promptVersion?: string;
  readonly metadata: Readonly<Record<string, string>>;
  /** The first 90 notes and the last 10. */
  readonly timeline: readonly TimedNote[];
  /** Notes left out of the timeline. They still count in the totals. */
  readonly droppedNotes: number;
}

/** What a record leaves out, because it holds text. */
export interface CallContent {
  readonly request: unknown;
  readonly result?: unknown;
  readonly error?: unknown;
}

/** A value that is still being filled in. */
export type Draft<Value> = { -readonly [Field in keyof Value]: Value[Field] };
