import type { ApiFormat, Failure } from "./format.js";

export function jsonResponse(body: object, status: number, headers?: Record<string, string>): Response {
  return new Response(JSON.stringify(body), { status, headers: { "content-type": "application/json", ...headers } });
}

export function errorResponse(format: ApiFormat, failure: Failure, allowedMethod: string): Response {
  const { status, retryAfterMs } = failure;
  // The layers have done the retrying, and an SDK's own would multiply it.
  const headers: Record<string, string> = { "x-should-retry": "false" };
  if (retryAfterMs !== undefined && Number.isFinite(retryAfterMs) && retryAfterMs >= 0) {
    headers["retry-after"] = String(Math.ceil(retryAfterMs / 1_000));
    headers["retry-after-ms"] = String(Math.ceil(retryAfterMs));
  }
  if (status === 405) headers.allow = allowedMethod;
  return jsonResponse(format.errorBody(failure), status, headers);
}
