import { type Call, type ChatRequest, type Complete, type Explanation, explain } from "@llayer/core";
import { extend } from "@llayer/core/kit";
import {
  type Failure,
  type Fields,
  type OperatorBody,
  type Origin,
  only,
  parseIfJson,
  type Refusal,
  refuse,
  streamKeys,
  survey,
  without,
} from "@llayer/stream-normalizer/format";
import { answer } from "./answer.js";
import { withoutFailedOutput } from "./failed-output.js";
import { failureOf } from "./failure.js";
import type { Routed } from "./formats.js";
import { refuseLocalMedia } from "./media-addresses.js";
import { jsonHeaders, retryHeaders, streamHeaders } from "./respond.js";
import { watchSettings } from "./settings-report.js";
import { withoutSpelling } from "./unspelt.js";

type Serve = (routed: Routed, body: Fields, headers: Headers, host: Call) => Promise<Response>;

/** Answers a client with the operator's keys. It rejects for an error that the handler is to word. */
export function serving(
  complete: Complete,
  providerState: boolean,
  report: (error: unknown, call: Call) => void,
): Serve {
  const endsInAdapters = reachesOnlyProviders(explain(complete));

  return async ({ format, route }, body, headers, host) => {
    const operator = format.forOperator(body, { providerState });
    const marked = withOptions(format.readRequest(without(operator.body, streamKeys), route), operator, headers);
    refuseLocalMedia(marked);
    const { needs, stored } = survey(marked);
    if (stored[0] !== undefined && !providerState) {
      refuse(stored[0], "is kept at the provider, and this server stores nothing there. Send the content itself");
    }
    if (operator.premium !== undefined && !endsInAdapters) refuse(operator.premium, "is not supported here");
    if (marked.messages.length === 0 && stored.length === 0) refuse("input", "must hold at least one message");

    const { request, respell } = endsInAdapters ? { request: marked, respell: undefined } : withoutSpelling(marked);
    const settings = watchSettings(marked, operator.omitted ?? [], host.onNote);
    const refusals = new Map<unknown, Extract<Refusal, { body: string }>>();
    let wasAsked = false;
    const origin: Origin = {
      streamFields: only(body, streamKeys),
      respell,
      onAsk() {
        wasAsked = true;
      },
      onRefusal(error, refusal) {
        if ("body" in refusal) refusals.set(error, refusal);
      },
    };
    const call = extend(host, {
      metadata: withLabels(host.metadata, operator.labels),
      onNote: settings.onNote,
      origin,
    });
    const [lost] = [...stored, ...needs];
    try {
      const answered = await answer(complete, {
        format,
        route,
        body,
        request,
        call,
        isStateless: !providerState,
        hasAskedUsage: () => true,
        // A function that is no adapter knows nothing of marks, and has answered only part of the question.
        needsVetting: () => lost !== undefined && !wasAsked,
        vet: ({ degraded }) => (degraded ? undefined : refuse(String(lost), "is not supported here")),
        onLateError: (error) => void report(error, host),
      });
      const isStream = typeof answered.body !== "string";
      const told = settings.headers(isStream ? undefined : answered.result?.provider, answered.isNative);
      return new Response(answered.body, { headers: { ...(isStream ? streamHeaders : jsonHeaders), ...told } });
    } catch (error) {
      const failure = failureOf(error);
      const own = refusals.get(error);
      if (!own || host.signal?.aborted || !mayRepeat(own, failure)) throw error;
      report(error, host);
      const { body: quoted } = withoutFailedOutput(own, [error]);
      return new Response(quoted, { status: own.status, headers: { ...jsonHeaders, ...retryHeaders(failure) } });
    }
  };
}

function reachesOnlyProviders({ provider, targets }: Explanation): boolean {
  return targets ? targets.every(reachesOnlyProviders) : provider !== undefined;
}

/** A provider's own words about the request are the caller's business. Its words about the operator's account are not. */
function mayRepeat({ status, body }: { status: number; body: string }, failure: Failure): boolean {
  if (status !== failure.status || parseIfJson(body) === undefined) return false;
  // Clients know an overflow by these words, which other hosts of the format do not use.
  if (failure.kind === "context-length")
    return /context_length_exceeded|prompt is too long|INVALID_ARGUMENT/.test(body);
  return failure.kind === "bad-request" || failure.kind === "content-filter" || failure.kind === "not-found";
}

function withOptions(request: ChatRequest, { providerOptions }: OperatorBody, headers: Headers): ChatRequest {
  const betas = headers.get("anthropic-beta")?.split(",");
  const options = betas ? { ...providerOptions, anthropic: { ...providerOptions?.anthropic, betas } } : providerOptions;
  return options ? { ...request, providerOptions: options } : request;
}

function withLabels(trusted: Call["metadata"], { user, feature }: OperatorBody["labels"] = {}): Call["metadata"] {
  return user || feature ? { ...(user && { user }), ...(feature && { feature }), ...trusted } : trusted;
}
