import { LlmError } from "@llayer/core";

export function badRequest(reason: string): LlmError {
  return new LlmError("bad-request", `openai: ${reason}.`, { provider: "openai" });
}

export function malformedReply(reason: string): LlmError {
  return new LlmError("server", `openai: ${reason}.`, { provider: "openai", code: "malformed" });
}

/** For the endpoints that take a list of texts and give one result for each. */
export function checkTexts(input: unknown): void {
  if (!Array.isArray(input)) throw badRequest("input must be a list of strings");
  const at = input.findIndex((text) => typeof text !== "string");
  if (at >= 0) throw badRequest(`input[${at}] must be a string`);
}
