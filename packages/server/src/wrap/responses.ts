import { classify, isLlmError } from "@llayer/core";
import { frameText, isRefusal, type WireFormat } from "@llayer/stream-normalizer/format";
import type { Answer } from "../answer.js";
import { failureOf } from "../failure.js";
import { errorResponse, jsonHeaders, streamHeaders } from "../respond.js";
import type { Trip } from "./own-host.js";

/** They describe bytes that have since been decoded and written again. */
const aboutBytes = ["content-length", "content-encoding", "transfer-encoding", "content-md5", "digest", "etag"];

function headersLike(given: Headers | undefined): Headers {
  const headers = new Headers(given);
  for (const name of aboutBytes) headers.delete(name);
  return headers;
}

/** The provider's own status and headers where it was the client's host that answered, and ours beside them. */
export function answerResponse({ body, result }: Answer, trip: Trip, isHit: boolean): Response {
  const isCached = isHit || result?.cached === true;
  const own = trip.isAnswering && !isCached ? trip.response : undefined;
  const headers = headersLike(own?.headers);
  const [usual, type] = typeof body === "string" ? [jsonHeaders, /json/] : [streamHeaders, /event-stream/];
  if (!type.test(headers.get("content-type") ?? ""))
    for (const [name, value] of Object.entries(usual)) headers.set(name, value);
  const model = result?.model ?? trip.model;
  if (model) headers.set("x-llayer-model", model.slice(0, 256).replace(/[^\x21-\x7e]/g, "_"));
  if (result?.cost !== undefined) headers.set("x-llayer-cost", result.cost.toFixed(12).replace(/\.?0+$/, ""));
  if (isCached) headers.set("x-llayer-cache", "hit");
  return new Response(body, {
    status: own?.ok && own.status !== 204 ? own.status : 200,
    statusText: own?.statusText,
    headers,
  });
}

/** The own host's error as it came, or ours in the client's format. It throws what `fetch` threw. */
export function failureResponse(error: unknown, format: WireFormat, trip: Trip | undefined): Response {
  const outcome = trip?.outcomeOf(error);
  const hasRetried = (trip?.asked ?? 0) > 1;
  if (outcome && "thrown" in outcome) throw outcome.thrown;
  const refusal = outcome?.refusal;
  if (refusal && ("body" in refusal || refusal.before)) {
    const headers = headersLike("body" in refusal ? refusal.headers : trip?.response?.headers);
    if (hasRetried) headers.set("x-should-retry", "false");
    if ("body" in refusal) {
      const { status, body } = refusal;
      return new Response(status === 304 ? null : body, { status, statusText: trip?.response?.statusText, headers });
    }
    const frames = [...(refusal.before ?? []), ...format.errorFrames(failureOf(error), refusal.frame)];
    return new Response(frames.map(frameText).join(""), { headers });
  }
  const response = errorResponse(format, toldInFull(error));
  // With no retries of ours, the client's own go on working.
  if (!hasRetried && trip?.asked === 1 && classify(error).retryable) response.headers.delete("x-should-retry");
  return response;
}

/** The keys and the layers are the caller's own, so there is no operator whose affairs an error could give away. */
function toldInFull(error: unknown): ReturnType<typeof failureOf> {
  const failure = failureOf(error);
  if (isRefusal(error) || !(error instanceof Error)) return failure;
  return { ...failure, message: isLlmError(error) ? error.message : `A layer failed: ${error.name}: ${error.message}` };
}
