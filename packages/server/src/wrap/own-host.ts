import { type Call, type ChatRequest, type Complete, type Completion, isLlmError, LlmError } from "@llayer/core";
import { isChatRequest, sha256 } from "@llayer/core/kit";
import {
  askHost,
  type Fields,
  type Frame,
  isSameJson,
  type Origin,
  only,
  type Refusal,
  streamKeys,
  stringifyExact,
} from "@llayer/stream-normalizer/format";
import { withoutFailedOutput } from "../failed-output.js";
import type { Routed } from "../formats.js";
import { type Outgoing, providerAt, scopeOf, secretsOf } from "./outgoing.js";

/** What a client's own host made of its last request. */
type Outcome = { readonly error: LlmError } & ({ readonly refusal: Refusal } | { readonly thrown: unknown });

/** One client's call, on its way to the client's own host and back. */
export interface Trip {
  readonly origin: Origin;
  /** How many requests went to any provider, and the model of the last. */
  asked: number;
  model?: string;
  hasAskedUsage: boolean;
  /** The own host's last response, and whether that attempt is the one that answers. */
  response?: Response;
  isAnswering: boolean;
  /** The own host's last failure, if `error` is that failure or holds it. */
  outcomeOf(error: unknown): Outcome | undefined;
}

interface Departure extends Routed {
  readonly outgoing: Outgoing;
  readonly body: Fields;
  readonly request: ChatRequest;
  send(url: URL, body: string, signal: AbortSignal | undefined): Promise<Response>;
  /** Whether to ask for a stream's usage, and what to do if the host refuses. */
  readonly usage: { readonly isWanted: boolean; onRefused(): void };
}

// The address and the key are in a closure, so that no layer can log or store them by copying the call.
const askKey = Symbol.for("llayer.own-host");
const refusesUsage = /stream_options|include_usage/;

/** The function beneath a `wrapFetch`: it sends a request where the client would have. */
export const ownHost: Complete = (request, call) => {
  const ask: Complete | undefined = call?.origin && Reflect.get(call.origin, askKey);
  if (ask && isChatRequest(request)) return ask(request, call);
  const message = "wrapFetch: a layer called the function beneath it without the `call`, which says where to send it.";
  return Promise.reject(new LlmError("bad-request", message));
};

export function beginTrip({ format, outgoing, body, request, send, usage }: Departure): Trip {
  const streamFields = only(body, streamKeys);
  const provider = providerAt(outgoing.url) ?? "custom";
  // AWS signs a body's bytes, so one that no layer has changed must keep the order of its keys.
  const isSigned = outgoing.headers.get("authorization")?.startsWith("AWS4-") === true;
  let outcome: Outcome | undefined;

  async function askOnce(given: ChatRequest, call: Call | undefined, asksUsage: boolean): Promise<Completion> {
    const isStreamed = call?.onEvent !== undefined && !given.purpose;
    const written = { ...format.writeRequest(given), ...streamFields };
    const plain = given.purpose
      ? { url: outgoing.url, body: written }
      : format.address(outgoing.url, written, given, isStreamed);
    const asked = (isStreamed && asksUsage && format.askUsage?.(plain.body)) || plain.body;
    const sent = stringifyExact(isSigned && isSameJson(asked, body) ? body : asked);
    trip.origin.onAsk?.(given.model ?? "");
    Object.assign(trip, { hasAskedUsage: asksUsage, isAnswering: true });
    async function sendOnce(): Promise<Response> {
      trip.response = await send(plain.url, sent, call?.signal);
      return trip.response;
    }
    const onThrow = (error: LlmError, thrown: unknown): void => {
      outcome = { error, thrown };
    };
    return askHost({ format, provider, secrets: secretsOf(outgoing), send: sendOnce, onThrow }, given, call).catch(
      (error: unknown) => {
        if (!call?.signal?.aborted) trip.isAnswering = false;
        throw error;
      },
    );
  }

  async function ask(given: ChatRequest, call: Call | undefined): Promise<Completion> {
    const isUnasked =
      format.askUsage !== undefined && stringifyExact(format.askUsage(streamFields)) !== stringifyExact(streamFields);
    if (isSigned || !(usage.isWanted && isUnasked && call?.onEvent)) return askOnce(given, call, false);
    try {
      return await askOnce(given, call, true);
    } catch (error) {
      const failed = trip.outcomeOf(error);
      const refusal = failed && "refusal" in failed && "body" in failed.refusal ? failed.refusal : undefined;
      if (!refusal || refusal.status >= 500 || !refusesUsage.test(refusal.body)) throw error;
      usage.onRefused();
      trip.asked--;
      return askOnce(given, call, false);
    }
  }

  /** A failed stream's frames may repeat the prompt as the layers left it, and the client must read its own. */
  function shown(refusal: Refusal): Refusal {
    if ("body" in refusal) return refusal;
    const { showFrame } = format.client(body, request, { isStateless: false, hasUnaskedUsage: () => false });
    const show = (frame: Frame): Frame =>
      typeof frame.data === "string" ? frame : { ...frame, data: showFrame?.(frame.data) ?? frame.data };
    return { frame: show(refusal.frame), before: refusal.before?.map(show) };
  }

  const scope = scopeOf(
    request.purpose ? outgoing.url : format.address(outgoing.url, body, request, false).url,
    outgoing.headers,
  );
  const origin: Origin = {
    scope,
    host: sha256(outgoing.url.host).slice(0, 16),
    provider,
    hasOwnHost: true,
    streamFields,
    onAsk(model) {
      Object.assign(trip, { model, asked: trip.asked + 1, isAnswering: false, hasAskedUsage: true });
    },
    onRefusal(error, refusal, isOwnHost) {
      if (isOwnHost) outcome = { error, refusal };
    },
  };
  const trip: Trip = {
    origin: Object.assign(origin, { [askKey]: ask }),
    asked: 0,
    hasAskedUsage: false,
    isAnswering: false,
    outcomeOf(error) {
      if (!outcome || !holds(error, outcome.error)) return undefined;
      if (!("refusal" in outcome)) return outcome;
      return { ...outcome, refusal: shown(withoutFailedOutput(outcome.refusal, [error, outcome.error])) };
    },
  };
  return trip;
}

/** A layer that gives each caller an error of their own copies it, so it is known by what it says too. */
function holds(error: unknown, wanted: LlmError, depth = 0): boolean {
  if (!isLlmError(error) || depth > 4) return false;
  if (error === wanted || (error.message === wanted.message && error.status === wanted.status)) return true;
  return (error.errors ?? []).some((inner) => holds(inner, wanted, depth + 1));
}
