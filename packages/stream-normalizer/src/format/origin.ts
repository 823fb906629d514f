import type { Call, ChatRequest, LlmError } from "@llayer/core";
import type { Frame } from "./frames.js";
import type { Fields } from "./paths.js";

/** A provider's error as it came. */
export type Refusal =
  | { readonly status: number; readonly headers: Headers; readonly body: string }
  /** An error inside a stream, and the frames before it if they held no output. */
  | { readonly frame: Frame; readonly before: readonly Frame[] | undefined };

/** `call.origin`, as the server and the adapters know it. */
export interface Origin extends NonNullable<Call["origin"]> {
  /** The client's own host is a target, so every adapter is a spare. */
  readonly hasOwnHost?: boolean;
  /** The client's own `stream` and `stream_options`. */
  readonly streamFields?: Fields;
  /** Puts back the marks that only spell, which a function that is no adapter is not shown. */
  respell?(request: ChatRequest): ChatRequest;
  /** Hears of each model that is asked. */
  onAsk?(model: string): void;
  /** Hears an error in the client's own format. */
  onRefusal?(error: LlmError, refusal: Refusal, isOwnHost: boolean): void;
}

export function originOf(call: Call | undefined): Origin | undefined {
  return call?.origin;
}

/** Spread into the options of the global `fetch`. If that is a `wrapFetch`, it lets the request by: it has been through. */
export const beneathLayers: object = { [Symbol.for("llayer.beneath-layers")]: true };
