import { classify, type ErrorKind, isLlmError } from "@llayer/core";
import { isUnsupportedRequest } from "@llayer/core/kit";
import { type Failure, isRefusal } from "@llayer/stream-normalizer/format";

const answers: Readonly<Record<ErrorKind, readonly [status: number, message: string, code?: string]>> = {
  "bad-request": [400, "The provider refused the request."],
  "context-length": [400, "The request exceeds the context window.", "context_length_exceeded"],
  "content-filter": [400, "The provider's content filter refused the request."],
  blocked: [400, "A guard refused the request."],
  "not-found": [404, "The model was not found.", "model_not_found"],
  "rate-limit": [429, "The provider's rate limit was reached.", "rate_limit_exceeded"],
  throttled: [429, "A rate limit was reached.", "rate_limit_exceeded"],
  budget: [429, "The budget is spent.", "insufficient_quota"],
  auth: [502, "The provider refused this server's credentials. Your own key is not at fault.", "upstream_auth"],
  quota: [502, "This server's account with the provider is out of quota.", "upstream_quota"],
  server: [502, "The provider failed."],
  network: [502, "The connection to the provider failed."],
  "invalid-output": [502, "The model's reply was not valid."],
  "circuit-open": [503, "The provider is failing, and is being rested."],
  disabled: [503, "The service is switched off."],
  timeout: [504, "The provider did not answer in time."],
  unknown: [500, "The server could not answer.", "internal_error"],
};

/** Messages of these kinds describe the host's account or network. */
const privateKinds: ReadonlySet<ErrorKind> = new Set(["auth", "quota", "network", "unknown"]);

export function failureOf(error: unknown): Failure {
  if (isRefusal(error)) return error.failure;
  if (isUnsupportedRequest(error)) {
    const param = /`([^`]+)`/.exec(error.message)?.[1];
    return { status: 400, kind: "bad-request", code: "invalid_request", message: error.message, param };
  }
  const { kind: found, code: cause, retryAfterMs } = classify(error);
  const kind = Object.hasOwn(answers, found) ? found : "unknown";
  const [status, plain, code = kind.replaceAll("-", "_")] = answers[kind];
  // Only an LlmError is known to hold no key or prompt.
  const isPublic = !privateKinds.has(kind) || cause === "no-credentials";
  const message = isLlmError(error) && isPublic ? error.message : plain;
  // Every format has a word for these two, and there it means the caller's own key or account.
  return { status, kind: kind === "auth" || kind === "quota" ? "server" : kind, message, code, retryAfterMs };
}
