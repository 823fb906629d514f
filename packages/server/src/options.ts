import type { Call } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import type { WireFormat } from "@llayer/stream-normalizer/format";
import { formatsRule } from "./formats.js";

export interface HandlerOptions {
  /** The names that `/v1/models` lists, or a function that gives them for a call. It restricts nothing. Default: none. */
  readonly models?: readonly string[] | ((call: Call) => readonly string[] | Promise<readonly string[]>);
  /** The largest request body, in bytes. Default: 20 MiB. */
  readonly maxBodyBytes?: number;
  /** How long a whole request body may take to arrive, in milliseconds. Default: 30,000. */
  readonly bodyTimeoutMs?: number;
  /**
   * Lets callers store things at the provider and read them there: `store`, previous responses, conversations, files and
   * containers. They share your key, so they can then reach each other's. Default: false.
   */
  readonly providerState?: boolean;
  /** Wire formats of your own, served beside the built-in ones. Default: none. */
  readonly formats?: readonly WireFormat[];
  /** Hears what a call threw, of which the caller may be told little. Not told of aborts or malformed requests. */
  readonly onError?: (error: unknown, call: Call) => void;
}

export function checkHandlerOptions(owner: string, complete: unknown, options: HandlerOptions): void {
  if (typeof complete !== "function")
    throw new TypeError(`${owner}: the first argument must be the function to serve.`);
  checkOptions(owner, options, {
    models: accepts.either(accepts.list(accepts.text), accepts.function),
    maxBodyBytes: accepts.integer(1),
    bodyTimeoutMs: accepts.duration(1),
    providerState: accepts.boolean,
    formats: formatsRule,
    onError: accepts.function,
  });
}
