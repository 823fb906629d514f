import type { ChatRequest, Complete } from "@llayer/core";

/** What an adapter must read in a recording. A field that is absent is not judged. */
export interface ExpectedReading {
  readonly text?: string;
  /** Each is `{ name, arguments }`, with the arguments parsed. */
  readonly toolCalls?: readonly unknown[];
  readonly inputTokens?: number;
  readonly outputTokens?: number;
  readonly finishReason?: string;
  /** The call must fail. Giving `kind` implies it. */
  readonly error?: boolean;
  readonly kind?: string;
}

/** One HTTP response as a provider sent it, with the right reading of it. */
export interface Recording {
  /** Names the recording in a failure. Default: `file`, or else its position. */
  readonly name?: string;
  readonly file?: string;
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  /** In place of `body`, for a binary reply. */
  readonly bodyBase64?: string;
  readonly expected: ExpectedReading;
}

/** Makes the adapter under test. It must send through the given `fetch`, with a made-up key. */
export type MakeProvider = (fetch: typeof globalThis.fetch) => Complete;

/** One recording, ready to be checked. */
export interface Subject {
  readonly make: MakeProvider;
  readonly request: ChatRequest;
  readonly recording: Recording;
  readonly bytes: Uint8Array;
  /** Whether to stream, for each kind of call to try. */
  readonly modes: readonly boolean[];
  readonly mustFail: boolean;
  /** Sorted, distinct positions inside the body, drawn from the seed. */
  positions(count: number): number[];
}
