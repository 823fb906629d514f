import type { ChatRequest, Completion, Message, Note, StreamEvent } from "@llayer/core";
import type { PlannedCall, ProviderFault } from "./scenario.js";

/** One request, as its provider saw it. */
export interface Attempt {
  readonly number: number;
  readonly provider: string;
  /** The number of the call that led to it. */
  readonly call: number | undefined;
  readonly request: ChatRequest;
  readonly startedAt: number;
  readonly fault: ProviderFault | undefined;
  readonly billed: { inputTokens: number; outputTokens: number };
  endedAt?: number;
  hasStreamed?: boolean;
  /** It was aborted. */
  wasLeft?: boolean;
}

/** One call, as its caller saw it. */
export interface Outcome {
  readonly plan: PlannedCall;
  readonly conversation: string | undefined;
  readonly signal: AbortSignal;
  readonly events: StreamEvent[];
  readonly notes: Note[];
  toolRuns: number;
  lateEvents: number;
  /** When the caller hung up or threw. */
  leftAt?: number;
  endedAt?: number;
  result?: Completion;
  failure?: { readonly error: unknown };
}

/** All that happened in a run, seen from outside the layers. */
export interface Journal {
  readonly providers: string[];
  readonly attempts: Attempt[];
  readonly outcomes: Outcome[];
  readonly logs: string[];
  /** The times at which a store's operation met a fault. */
  readonly storeTroubles: number[];
  /** What each conversation held in the end, by the number of a call that took part. */
  readonly histories: Map<number, readonly Message[]>;
  /** Timers, reservations, unhandled rejections and the like. */
  readonly leftovers: string[];
  /** The choices that did not take their first value. */
  readonly choices: Map<string, unknown>;
}

export function emptyJournal(): Journal {
  return {
    providers: [],
    attempts: [],
    outcomes: [],
    logs: [],
    storeTroubles: [],
    histories: new Map(),
    leftovers: [],
    choices: new Map(),
  };
}
