import type { ChatRequest, Completion, Reply } from "@llayer/core";
import type { Failure } from "./failure.js";

export { type Failure, failureOf, refuse } from "./failure.js";
export { readFields } from "./fields.js";
export { eventStream, serverSentEvent } from "./server-sent-events.js";

/** One API that the handler serves. HTTP, limits, aborts and waiting for the first output are the handler's job. */
export interface ApiFormat {
  /** The body is a JSON object of bounded size and depth. For a bad one, call `refuse` or `readFields`. */
  parse(body: Record<string, unknown>): Exchange;
  /** The body of an HTTP error, sent while there has been no output. */
  errorBody(failure: Failure): object;
}

/** One request, and how to answer it. */
export interface Exchange {
  readonly request: ChatRequest;
  readonly stream: boolean;
  /** What the caller says of itself. It becomes `call.metadata` where the host has not said otherwise. */
  readonly labels?: { readonly user?: string; readonly feature?: string };
  /** Fields that were given and have no effect. A response header names them. */
  readonly omitted?: readonly string[];
  /** The unstreamed body. */
  writeCompletion(result: Completion): object;
  /**
   * Called once there is output or the call has succeeded; `reply` still holds every event. When it throws, end with an
   * error event made from `failureOf(error)`. Cancelling the stream must end the reply's iterator, which aborts the call.
   */
  writeStream(reply: Reply<Completion>): ReadableStream<Uint8Array>;
}
