import type { ChatRequest, Completion, Native, Reply } from "@llayer/core";
import type { Decoder } from "../reply/decoder.js";
import type { Frame, StreamRules } from "./frames.js";
import type { Fields } from "./paths.js";
import type { Failure } from "./refusal.js";
import type { RequestTable } from "./settings.js";

/** What a call's address says about it. */
export interface Route {
  /** Absent for a call that asks for an answer. */
  readonly purpose?: ChatRequest["purpose"];
  /** Where the address names the model, or decides whether the reply streams. */
  readonly model?: string;
  readonly isStreamed?: boolean;
  /** The reply is a stream's chunks in one JSON list. */
  readonly isList?: boolean;
}

/** One wire format in its four directions, which undo each other. `@llayer/server` serves a list of these. */
export interface WireFormat {
  /** The `format` of its marks. */
  readonly name: string;
  /** Reads usage, endings and errors. */
  readonly decoder: Decoder;
  readonly table: RequestTable;
  /** Knows a call by the end of its path. */
  route(url: URL): Route | undefined;
  /** The body comes without `stream` and `stream_options`. Calls `refuse` for a body whose texts cannot be found. */
  readRequest(body: Fields, route: Route): ChatRequest;
  /** The body, less whatever says that it streams. */
  writeRequest(request: ChatRequest): Fields;
  /** The address and body for a call that streams or does not, and for the request's model. */
  address(url: URL, body: Fields, request: ChatRequest, isStreamed: boolean): { url: URL; body: Fields };
  readReply(body: Fields): ReplyContent;
  /** For a completion that has this format's mark. */
  writeReply(result: Completion): Fields;
  readonly stream: StreamRules;
  /** How to answer the client that sent this body. */
  client(body: Fields, request: ChatRequest, view: View): Client;
  /** What must change in a body that is sent with an operator's key. */
  forOperator(body: Fields, view: { readonly providerState: boolean }): OperatorBody;
  errorBody(failure: Failure): object;
  /** The frames that end a stream which has failed. `own` is the provider's frame for it, if it sent one. */
  errorFrames(failure: Failure, own?: Frame): Frame[];
  /** For a format whose streams tell their usage only when asked. */
  askUsage?(body: Fields): Fields;
}

/** What was done behind a client's back, and must not show in the reply. */
export interface View {
  /** The provider was told to store nothing. */
  readonly isStateless: boolean;
  /** Whether the stream may hold usage that the client did not ask for. */
  hasUnaskedUsage(): boolean;
}

export interface ReplyContent extends Pick<Completion, "parts" | "choices"> {
  readonly native: Native;
}

export interface OperatorBody {
  readonly body: Fields;
  /** What the caller says of itself. It becomes `call.metadata` where the host has not said otherwise. */
  readonly labels?: { readonly user?: string; readonly feature?: string };
  /** Fields that were taken out. A response header names them. */
  readonly omitted?: readonly string[];
  /** A field that raises the price in a way that only an adapter reports. */
  readonly premium?: string;
  /** Hints that adapters of other formats can take too. */
  readonly providerOptions?: ChatRequest["providerOptions"];
}

/** Answers one client. */
export interface Client {
  /** A reply of another format, or of none, as a body. */
  translate(result: Completion): object;
  /** The same as a stream. Cancelling it must end the reply's iterator, which aborts the call. */
  translateStream(reply: Reply<Completion>, failureOf: (error: unknown) => Failure): ReadableStream<Uint8Array>;
  /** What this client is shown of a body in its own format. Default: all. */
  showReply?(body: Fields): Fields;
  /** The same for a frame. `undefined` hides it, and every other frame of its block. */
  showFrame?(data: Fields): Fields | undefined;
}
