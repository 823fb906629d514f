import { type Failure, stringifyExact, type WireFormat } from "@llayer/stream-normalizer/format";

export const streamHeaders: Readonly<Record<string, string>> = {
  "content-type": "text/event-stream",
  "cache-control": "no-cache",
  "x-accel-buffering": "no",
};

export const jsonHeaders: Readonly<Record<string, string>> = { "content-type": "application/json" };

export function jsonResponse(body: object, status: number, headers?: Record<string, string>): Response {
  return new Response(stringifyExact(body), { status, headers: { ...jsonHeaders, ...headers } });
}

export function errorResponse(format: WireFormat, failure: Failure, allowedMethod = "POST"): Response {
  const headers = { ...retryHeaders(failure), ...(failure.status === 405 && { allow: allowedMethod }) };
  return jsonResponse(format.errorBody(failure), failure.status, headers);
}

export function retryHeaders({ retryAfterMs }: Failure): Record<string, string> {
  // The layers have done the retrying, and an SDK's own would multiply it.
  const headers: Record<string, string> = { "x-should-retry": "false" };
  if (retryAfterMs !== undefined && Number.isFinite(retryAfterMs) && retryAfterMs >= 0) {
    headers["retry-after"] = String(Math.ceil(retryAfterMs / 1_000));
    headers["retry-after-ms"] = String(Math.ceil(retryAfterMs));
  }
  return headers;
}
