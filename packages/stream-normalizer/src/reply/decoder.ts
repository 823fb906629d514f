import type { Classification, FinishReason, MediaPart, Usage } from "@llayer/core";
import type { Failure } from "@llayer/core/kit";

/** Tells parts apart within one reply: a block index, an item id. Keys of different part types never clash. */
export type PartKey = string | number;

/** What a decoder writes to. Every method is synchronous; the normalizer sends the events. */
export interface ReplyWriter {
  /** Adds to the text part with this key. With no key, adds to the last part if that is unkeyed, unsigned text. */
  text(delta: string, key?: PartKey): void;
  reasoning(delta: string, key?: PartKey): void;
  /** Adds a fragment. `arguments` are appended; the first `id` and `name` stand. A missing id is made up. */
  toolCall(key: PartKey, fragment: { id?: string; name?: string; arguments?: string }): void;
  media(part: Pick<MediaPart, "type" | "url" | "mediaType">): void;
  /** Merges data into a part's `opaque`, to be sent back later. The part is made if need be, and kept even if empty. */
  opaque(type: "text" | "reasoning" | "tool-call", key: PartKey | undefined, data: Record<string, unknown>): void;
  /** Merges wire fields, such as citations, into the `native` mark of a part that is already there. */
  remainder?(
    type: "text" | "reasoning" | "tool-call",
    key: PartKey,
    format: string,
    fields: Record<string, unknown>,
  ): void;
  /** Totals so far, which replace the last ones. Optional counts of zero are left out. */
  usage(usage: Usage): void;
  /** Blank values are ignored. */
  identify(fields: { id?: string; model?: string }): void;
  providerData(name: string, value: unknown): void;
  /** The answer is whole. Reading goes on briefly, for trailing usage. "stop" becomes "tool-calls" if there are any. */
  finish(reason: FinishReason, raw?: string): void;
  /** The terminal event: nothing more is read. Without `finish`, the reason is "stop". */
  end(): void;
  /** Throws the error that the provider sent inside a 200. `known` overrides what is read from the body. */
  fail(body: unknown, known?: Partial<Classification>): never;
}

/** Reads one reply. Everything it is given is unchecked JSON. */
export interface ReplyReader {
  /** One event of a stream, or one chunk from an SDK. `name` is the event's name, where the framing has one. */
  chunk(data: unknown, name?: string): void;
  /** A whole, unstreamed body. It must call `finish` or `fail`. */
  body(data: unknown): void;
  /** Runs once when the input has ended without error, for what could not be written earlier. */
  flush?(): void;
}

/** Cuts bytes into events. */
export interface Framer {
  feed(bytes: Uint8Array): void;
  /** The input has ended. */
  close(): void;
}

/** All that is known about reading one wire format. */
export interface Decoder {
  readonly provider: string;
  /** Called once for each reply. */
  read(reply: ReplyWriter): ReplyReader;
  /** Corrects the common reading of an error, where this provider differs. */
  readError?(failure: Failure, common: Classification & { message: string }): Partial<Classification> | undefined;
  /** For a stream that is not server-sent events. It must refuse an event over `limits.eventBytes`. */
  framing?(onChunk: (data: unknown, name?: string) => void): Framer;
  /** The data of the event that ends a stream, such as "[DONE]". */
  readonly sentinel?: string;
  /** An SDK hides the sentinel. Says whether its chunks are whole if they end with this one, and no finish reason. */
  isLastChunk?(data: unknown): boolean;
}
