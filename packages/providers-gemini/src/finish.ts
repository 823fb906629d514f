import type { ErrorKind, FinishReason } from "@llayer/core";
import type { ReplyWriter } from "@llayer/stream-normalizer";

const endings = new Map<string, FinishReason>([
  ["STOP", "stop"],
  ["MAX_TOKENS", "length"],
  ["CONTINUATION", "length"],
  ["SAFETY", "content-filter"],
  ["RECITATION", "content-filter"],
  ["BLOCKLIST", "content-filter"],
  ["PROHIBITED_CONTENT", "content-filter"],
  ["SPII", "content-filter"],
  ["MODEL_ARMOR", "content-filter"],
  ["IMAGE_SAFETY", "content-filter"],
  ["IMAGE_PROHIBITED_CONTENT", "content-filter"],
  ["IMAGE_RECITATION", "content-filter"],
]);

const failures = new Map<string, readonly [ErrorKind, string]>([
  ["MALFORMED_FUNCTION_CALL", ["invalid-output", "the model wrote a tool call that cannot be read"]],
  ["UNEXPECTED_TOOL_CALL", ["invalid-output", "the model called a tool that was not offered"]],
  ["TOO_MANY_TOOL_CALLS", ["invalid-output", "the model made too many tool calls in a row"]],
  ["MALFORMED_RESPONSE", ["invalid-output", "the model wrote a reply that cannot be read"]],
  ["MISSING_THOUGHT_SIGNATURE", ["bad-request", "a thought signature is missing; send a reply's parts back whole"]],
  ["ERROR", ["server", "the model failed while answering"]],
]);

export function finish(reply: ReplyWriter, raw: string): void {
  const failure = failures.get(raw);
  // Google's own finishMessage quotes the reply, so it stays out of the error.
  if (failure) reply.fail({ error: { code: raw, message: failure[1] } }, { kind: failure[0] });
  reply.finish(endings.get(raw) ?? "other", raw);
}
