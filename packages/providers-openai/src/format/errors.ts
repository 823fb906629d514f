import type { Failure } from "@llayer/stream-normalizer/format";

export function errorBody({ status, kind, message, code, param }: Failure): object {
  const limit = kind === "budget" ? "insufficient_quota" : "rate_limit_error";
  const type = status >= 500 ? "server_error" : status === 429 ? limit : "invalid_request_error";
  return { error: { message, type, param: param ?? null, code } };
}
