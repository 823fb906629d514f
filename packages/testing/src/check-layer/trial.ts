import type { Layer, Note, Part, StreamEvent } from "@llayer/core";
import { type Call, type ChatRequest, type Complete, type Completion, completion } from "@llayer/core";
import { isOutput } from "@llayer/core/kit";
import { mock } from "../mock.js";

export interface Subject {
  readonly makeLayer: () => Layer<unknown>;
  readonly request: ChatRequest;
  readonly reply: (request: ChatRequest) => string | readonly Part[];
  readonly stallMs: number;
}

/** Plays the provider for one attempt. `attempt` starts at 1. */
export type Source = (reply: Completion, call: Call | undefined, attempt: number) => Promise<Completion>;

/** What one caller saw. */
export interface Outcome {
  readonly call: Call;
  readonly events: StreamEvent[];
  readonly notes: Note[];
  settled: boolean;
  lateEvents: number;
  result?: Completion;
  failure?: { readonly error: unknown };
}

/** One new layer over one scripted provider, with a record of all that passes through. */
export interface Trial {
  ask(call?: Call): Promise<Outcome>;
  readonly outcomes: Outcome[];
  readonly attempts: {
    readonly request: ChatRequest;
    readonly call: Call | undefined;
    readonly afterOutput: boolean;
  }[];
  readonly sent: StreamEvent[];
  readonly replies: Completion[];
  /** Values that others hold, each with what it looked like when it was handed over. */
  readonly lent: { readonly name: string; readonly value: unknown; readonly before: string }[];
}

export const streamed: Call = { onEvent() {} };

export function answer(reply: Completion, call: Call | undefined, chunkSize?: number): Promise<Completion> {
  return mock([reply], { chunkSize })({ messages: [] }, call);
}

export function fingerprint(value: unknown): string {
  return JSON.stringify(value, (_key, field) => (typeof field === "function" ? String(field) : field));
}

export function startTrial(subject: Subject, source: Source): Trial {
  const trial: Trial = { ask, outcomes: [], attempts: [], sent: [], replies: [], lent: [] };
  function lend<T>(name: string, value: T): T {
    trial.lent.push({ name, value, before: fingerprint(value) });
    return value;
  }

  const provider: Complete = async (request, call) => {
    const afterOutput = trial.outcomes.at(-1)?.events.some(isOutput) ?? false;
    const attempt = trial.attempts.push({ request, call, afterOutput });
    const reply = completion(structuredClone(subject.reply(request)), {
      model: request.model ?? "mock",
      provider: "mock",
      usage: { inputTokens: 20, outputTokens: 30 },
    });
    trial.replies.push(reply);
    const onEvent = (event: StreamEvent): void | Promise<void> => {
      trial.sent.push(lend("an event", event));
      return call?.onEvent?.(event);
    };
    return lend("the provider's result", await source(reply, call?.onEvent ? { ...call, onEvent } : call, attempt));
  };
  const complete = subject.makeLayer()(provider);

  async function ask(given: Call = {}): Promise<Outcome> {
    const onEvent = (event: StreamEvent): void | Promise<void> => {
      if (outcome.settled) outcome.lateEvents++;
      outcome.events.push(event);
      return given.onEvent?.(event);
    };
    const onNote = (note: Note): unknown => {
      outcome.notes.push(note);
      return given.onNote?.(note);
    };
    const call: Call = {
      signal: new AbortController().signal,
      metadata: { user: "user-1", tenant: "tenant-1", feature: "check" },
      ...given,
      ...(given.onEvent && { onEvent }),
      onNote,
    };
    const outcome: Outcome = { call, events: [], notes: [], settled: false, lateEvents: 0 };
    trial.outcomes.push(outcome);
    try {
      const request = lend("the request", structuredClone(subject.request));
      outcome.result = (await complete(request, lend("the call", call))) as Completion; // a layer gives at least that
    } catch (error) {
      outcome.failure = { error };
    }
    outcome.settled = true;
    return outcome;
  }
  return trial;
}
