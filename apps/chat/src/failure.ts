import { classify, type ErrorKind, isLlmError } from "@llayer/core";
import type { ErrorBody, Failure } from "./protocol.js";

const explanations: Partial<Record<ErrorKind, [status: number, message: string]>> = {
  "bad-request": [400, "That could not be answered. Send a new message."],
  blocked: [400, "A guardrail stopped this: it looks like a prompt injection, or holds a secret such as a key."],
  "content-filter": [400, "The provider's content filter stopped this."],
  "context-length": [400, "The message is too long for the model."],
  throttled: [429, "Too many messages at once. Wait a moment."],
  budget: [429, "The budget does not allow this message. Try again tomorrow."],
  auth: [502, "The server has no valid key for the provider."],
};

const explain = (kind: ErrorKind): [number, string] =>
  explanations[kind] ?? [503, "No answer could be had. Try again."];

/** Visitors get fixed words. The error's own, which may name hosts and accounts, go to the log. */
export function failureOf(error: unknown): Failure {
  const { kind } = classify(error);
  if (kind !== "throttled" && kind !== "blocked") console.error(`${kind}: ${error}`);
  if (isLlmError(error) && error.code === "unknown-price") {
    return { kind, message: "The model has no known price, so the budget refuses it. Add one in src/model.ts." };
  }
  return { kind, message: explain(kind)[1] };
}

export function failureResponse(error: unknown): Response {
  const { kind, retryAfterMs } = classify(error);
  const response = refusal(explain(kind)[0], failureOf(error).message, kind);
  if (retryAfterMs) response.headers.set("retry-after", String(Math.ceil(retryAfterMs / 1_000)));
  return response;
}

export function refusal(status: number, message: string, kind: ErrorKind = "bad-request"): Response {
  return Response.json({ error: { kind, message } } satisfies ErrorBody, { status });
}
