import { stringifyExact } from "../reply/exact-json.js";
import { type Fields, type Path, without } from "./paths.js";

/** One server-sent event. Its data is JSON, or a sentinel such as "[DONE]". */
export interface Frame {
  readonly name?: string;
  readonly data: Fields | string;
  /** It is written as JSON alone, which is how Gemini reports an error in mid-stream. */
  readonly isBare?: boolean;
}

/** A place in a frame whose text travels through the layers as an event. */
export interface Slot {
  /** A "side" text has no common event: another choice, or a hosted tool's input. */
  readonly kind: "text" | "reasoning" | "call" | "side";
  /** Pieces with one key add up to one text. A call's key is its id. */
  readonly key: string;
  /** Where the text stands. Hosts repeat it in several places, and a call's first frame may have none. */
  readonly paths: readonly Path[];
  /** A call's arguments stand there parsed, or as a free-form tool's input. Default: as JSON text. */
  readonly as?: "object" | "input";
  /** More text cannot follow in a frame like this one. */
  readonly isWhole?: boolean;
  /** Of a call: where its name stands, and what to take out of a shared frame if a layer drops it. */
  readonly namePath?: Path;
  readonly ownerPath?: Path;
}

/** A slot, with the text that was read from it. */
export interface FilledSlot extends Slot {
  readonly text: string;
  readonly name?: string;
  readonly channel?: "text" | "reasoning" | "data" | "json";
  readonly isLast?: boolean;
}

/** How to put a frame together again. It is the `spelling` of the frame's event. */
export interface Layout {
  /** "closing" ends a block and "ending" the reply. They wait for the next frame, so that late text can go first. */
  readonly stage?: "opening" | "closing" | "ending";
  /** Where the frame says again what earlier slots with that key added up to. */
  readonly repeats?: readonly { readonly key: string; readonly path: Path }[];
  /** Where the frame says the whole reply again. */
  readonly replyPath?: Path;
  /** A frame of our own, for a text's held tail. It is left out if there is none. */
  readonly isSpare?: boolean;
}

/** What a format makes of one frame. */
export interface FrameReading extends Layout {
  readonly data: Fields;
  /** Default: the name that the frame came with. */
  readonly name?: string;
  readonly slots?: readonly FilledSlot[];
  /** It is part of the answer though it has no slot, as a hosted tool's block is. */
  readonly isOutput?: boolean;
  /** It holds the reply's ids and the request's settings, and none of the model's text. */
  readonly isEnvelope?: boolean;
}

export interface FrameReader {
  /** What a frame holds, after any frames of our own that must go before it. */
  read(data: Fields): readonly FrameReading[];
  /** Frames of our own for the texts that are still open at the end. */
  end?(): readonly FrameReading[];
  /** The reply so far, as an unstreamed body. */
  body(): Fields;
  /** More may follow a finish reason, as with several choices. */
  goesOn?(): boolean;
}

export interface StreamRules {
  reader(): FrameReader;
  /** A whole body as a stream. */
  frames(body: Fields): { opening: Frame[]; content: Frame[]; ending: Frame[] };
  /** The frames that a block still lacks after these, its own but for deltas, where its stream broke after `text`. */
  closing?(block: readonly Fields[], text: string): Frame[];
  /** The keys that a frame needs beside its text, at any depth, to go to the right place. */
  readonly addressKeys: ReadonlySet<string>;
  /** The key that numbers blocks, and the one that numbers frames. */
  readonly blockKey?: string;
  readonly sequenceKey?: string;
}

export function frameText({ name, data, isBare }: Frame): string {
  if (isBare) return stringifyExact(data);
  return `${name === undefined ? "" : `event: ${name}\n`}data: ${typeof data === "string" ? data : stringifyExact(data)}\n\n`;
}

/** A frame that is named after its type. */
export function typedFrame(type: string, fields?: object): Frame & { readonly data: Fields } {
  return { name: type, data: { type, ...fields } };
}

/** They say how a reply is delivered and not what is asked, so they are no part of a request or of a cache key. */
export const streamKeys: readonly string[] = ["stream", "stream_options"];

/** A layer may stream a call that the client did not, or the reverse. */
export function withStreamFlag(body: Fields, isStreamed: boolean): Fields {
  if (isStreamed) return { ...body, stream: true };
  return body.stream === true ? without(body, streamKeys) : body;
}
