import { type Call, type Complete, type Explanation, explain, type Layer, type Note } from "@llayer/core";
import { abortable, accepts, checkOptions, notify } from "@llayer/core/kit";
import {
  beneathLayers,
  type Fields,
  refuseRequest,
  streamKeys,
  type WireFormat,
  without,
} from "@llayer/stream-normalizer/format";
import { answer } from "../answer.js";
import { readBody, readBodyText } from "../body.js";
import { failOnAbort } from "../fail-on-abort.js";
import { formatsRule, likelyFormat, type Routed, routeOf } from "../formats.js";
import { isForOtherService } from "./other-service.js";
import { type Fetch, type Outgoing, readOutgoing } from "./outgoing.js";
import { beginTrip, ownHost, type Trip } from "./own-host.js";
import { answerResponse, failureResponse } from "./responses.js";

export interface WrapFetchOptions {
  /** What reaches the provider. Default: the global `fetch`. */
  readonly fetch?: (input: string, init: RequestInit) => Promise<Response>;
  /** The `metadata` of each call. The headers `x-llayer-user`, `-tenant` and `-feature` go over it. Default: none. */
  readonly metadata?: Call["metadata"] | ((request: Request) => Call["metadata"] | Promise<Call["metadata"]>);
  /** Hears what the layers did. Default: none. */
  readonly onNote?: (note: Note) => void;
  /** What becomes of requests that pass no layer, such as files, batches and audio. Default: "pass". */
  readonly otherRequests?: "pass" | "refuse";
  /** The largest request body, in bytes. Default: 128 MiB. */
  readonly maxBodyBytes?: number;
  /** Wire formats of your own, beside the built-in ones. Default: none. */
  readonly formats?: readonly WireFormat[];
}

const meteringLayers = new Set(["budget", "cost", "rateLimit"]);
const maxRememberedHosts = 1_000;

/**
 * Puts layers under a client, which keeps its own key, address and headers. Only what a layer changes is changed.
 *
 * @example
 * const client = new OpenAI({ fetch: wrapFetch(compose(pii(), retry())) });
 */
export function wrapFetch(layer: Layer, options: WrapFetchOptions = {}): Fetch {
  if (typeof layer !== "function")
    throw new TypeError("wrapFetch: the first argument must be a layer, such as retry().");
  checkOptions("wrapFetch", options, {
    fetch: accepts.function,
    metadata: accepts.either(accepts.object, accepts.function),
    onNote: accepts.function,
    otherRequests: accepts.oneOf("pass", "refuse"),
    maxBodyBytes: accepts.integer(1),
    formats: formatsRule,
  });
  const complete: Complete = layer(ownHost);
  if (typeof complete !== "function") {
    throw new TypeError(
      "wrapFetch: the first argument must be a layer, such as retry(). For a whole stack over an adapter, use asFetch.",
    );
  }
  const limits = {
    maxBytes: options.maxBodyBytes ?? 128 * 2 ** 20,
    timeoutMs: 600_000,
    maxDepth: 100,
    maxValues: 5_000_000,
  };
  const isMetered = meters(explain(complete));
  const refusingUsage = new Set<string>();
  // Kept in case this function is made the global one, and would then call itself.
  const earlierFetch = globalThis.fetch;
  // Whatever the client passes to a fetch is passed on; only our own calls always give a string.
  const send: Fetch = (input, init) =>
    options.fetch
      ? options.fetch(input as string, init as RequestInit)
      : globalThis.fetch(input, { ...init, ...beneathLayers });

  async function bodyOf(
    input: string | URL | Request,
    init: RequestInit | undefined,
    signal?: AbortSignal,
  ): Promise<Fields> {
    if (typeof init?.body === "string") return readBodyText(init.body, limits);
    const request = new Request(input, { ...init, signal: null, ...{ duplex: "half" } });
    return abortable(readBody(request, limits, signal), signal);
  }

  async function metadataOf({ url, method, headers, labels }: Outgoing, body: Fields): Promise<Call["metadata"]> {
    const { metadata } = options;
    const given =
      typeof metadata === "function"
        ? await metadata(new Request(url, { method, headers, body: JSON.stringify(body) }))
        : metadata;
    return Object.keys(labels).length > 0 ? { ...given, ...labels } : given;
  }

  async function through(
    routed: Routed,
    outgoing: Outgoing,
    input: string | URL | Request,
    init?: RequestInit,
  ): Promise<Response> {
    const { url, signal } = outgoing;
    let trip: Trip | undefined;
    let isHit = false;
    try {
      const body = await bodyOf(input, init, signal);
      const request = routed.format.readRequest(without(body, streamKeys), routed.route);
      outgoing.headers.delete("content-length");
      // In the shape that the client gave them, for a `fetch` of the user's that reads them.
      const headers =
        init?.headers === undefined || init.headers instanceof Headers
          ? outgoing.headers
          : Object.fromEntries(outgoing.headers);
      const begun = beginTrip({
        ...routed,
        outgoing,
        body,
        request,
        send: (to, text, attempt) => send(to.href, { ...init, method: "POST", headers, body: text, signal: attempt }),
        usage: {
          isWanted: isMetered && !refusingUsage.has(url.host),
          onRefused: () => void (refusingUsage.size < maxRememberedHosts && refusingUsage.add(url.host)),
        },
      });
      trip = begun;
      const onNote = (note: Note): void => {
        isHit ||= /^(semanticC|c)ache$/.test(note.layer) && (note.type === "hit" || note.type === "joined");
        notify(options.onNote, note);
      };
      const call = {
        signal,
        metadata: await abortable(metadataOf(outgoing, body), signal),
        onNote,
        origin: trip.origin,
      };
      const answered = await answer(complete, {
        ...routed,
        body,
        request,
        call,
        isStateless: false,
        hasAskedUsage: () => begun.hasAskedUsage || isHit,
        onLateError(error) {
          const outcome = begun.outcomeOf(error);
          return outcome && "refusal" in outcome && "frame" in outcome.refusal ? outcome.refusal.frame : undefined;
        },
      });
      const watched = signal && typeof answered.body !== "string" ? failOnAbort(answered.body, signal) : answered.body;
      return answerResponse({ ...answered, body: watched }, trip, isHit);
    } catch (error) {
      signal?.throwIfAborted();
      return failureResponse(error, routed.format, trip);
    }
  }

  return async (input, init) => {
    if (init && Object.getOwnPropertySymbols(beneathLayers).some((mark) => mark in init))
      return earlierFetch(input, init);
    const outgoing = readOutgoing(input, init);
    if (!outgoing) return send(input, init);
    outgoing.signal?.throwIfAborted();
    const routed = outgoing.method === "POST" ? routeOf(outgoing.url, options.formats) : undefined;
    if (routed && (options.formats?.includes(routed.format) || !(await isForOtherService(outgoing, input, init))))
      return Object.defineProperty(await through(routed, outgoing, input, init), "url", { value: outgoing.url.href });
    if (options.otherRequests === "refuse" && /^https?:$/.test(outgoing.url.protocol)) return refusal(outgoing);
    return send(input, outgoing.hadOwnHeaders ? { ...init, headers: outgoing.headers } : init);
  };
}

function refusal({ method, url, headers }: Outgoing): Response {
  try {
    return refuseRequest(
      403,
      "unprotected_request",
      `wrapFetch: ${method} ${url.pathname} passes no layer, and otherRequests is "refuse".`,
    );
  } catch (error) {
    return failureResponse(error, likelyFormat(headers), undefined);
  }
}

function meters({ layers, targets = [] }: Explanation): boolean {
  return layers.some((name) => meteringLayers.has(name)) || targets.some(meters);
}
