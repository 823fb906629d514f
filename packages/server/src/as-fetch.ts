import type { Call, Complete } from "@llayer/core";
import { abortable, accepts, checkOptions } from "@llayer/core/kit";
import { failOnAbort } from "./fail-on-abort.js";
import { handler } from "./handler.js";
import { checkHandlerOptions, type HandlerOptions } from "./options.js";

export interface AsFetchOptions extends HandlerOptions {
  /** The `metadata` of every call. Default: none. */
  readonly metadata?: Call["metadata"];
}

/**
 * `handler` as a `fetch` to hand to an SDK. It opens no socket, and ignores the address's host and the SDK's key.
 *
 * @example
 * const client = new OpenAI({ fetch: asFetch(complete) });
 */
export function asFetch(
  complete: Complete,
  options: AsFetchOptions = {},
): (input: string | URL | Request, init?: RequestInit) => Promise<Response> {
  const { metadata, ...served } = options;
  checkHandlerOptions("asFetch", complete, served);
  checkOptions("asFetch", { metadata }, { metadata: accepts.object });
  const serve = handler(complete, served);

  return async (input, init) => {
    // The caller's own signal: a Request's copy stops following it once the Request is collected.
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    signal?.throwIfAborted();
    const request = new Request(input, { ...init, signal: null });
    const response = await abortable(serve(request, { signal, metadata }), signal);
    signal?.throwIfAborted();
    const isStream = response.headers.get("content-type") === "text/event-stream";
    return signal && isStream && response.body ? new Response(failOnAbort(response.body, signal), response) : response;
  };
}
