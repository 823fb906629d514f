import type { ChatRequest, Completion, StreamEvent } from "./chat.js";

/** One call to a model. The promise settles when the reply, streamed or not, has ended. */
export type Complete<Req = ChatRequest, Res = Completion> = (request: Req, call?: Call) => Promise<Res>;

/** How a request is made, as opposed to what it asks. Layers pass on fields that they do not know. */
export interface Call {
  /** Aborting it rejects the call with `signal.reason`. */
  readonly signal?: AbortSignal;
  /** Given: the call streams. A returned promise slows the source, and an error ends the call. */
  readonly onEvent?: (event: StreamEvent) => void | Promise<void>;
  /** Hears what the layers did. Its errors are ignored. */
  readonly onNote?: (note: Note) => void;
  /** Who and what the call is for (`user`, `tenant`, `feature`...). Never sent to a provider. */
  readonly metadata?: Readonly<Record<string, string>>;
  /** The caller understands `reset` events, so a broken stream may start over. */
  readonly restartable?: boolean;
  /** Do not answer from a cache. */
  readonly fresh?: boolean;
  /** For layers that may reject a reply: a cache beneath hands over the means to evict it. */
  readonly onCached?: (evict: () => Promise<void>) => void;
  /** Set by `@llayer/server`: where a client's call came from. Its address and key are in no field that can be read. */
  readonly origin?: {
    /** A digest of the address and key, by which caches keep answers apart. */
    readonly scope?: string;
    /** A digest of the host alone, by which breakers keep circuits apart. */
    readonly host?: string;
    /** The provider at that address, or "custom". */
    readonly provider?: string;
  };
}

/** Something that a layer did. Plain data that holds no key, prompt or reply. */
export interface Note {
  readonly layer: string;
  readonly type: string;
  readonly [detail: string]: unknown;
}

/** A layer for chat requests. `Res` is what it gives back, where that is more than a `Completion`. */
export type Layer<Res = Completion> = (next: Complete) => Complete<ChatRequest, Res>;

/** A layer for any async function, whose types it keeps. */
export type AnyLayer = <Req, Res>(next: Complete<Req, Res>) => Complete<Req, Res>;
