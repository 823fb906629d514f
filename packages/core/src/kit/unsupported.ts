import { isLlmError, LlmError } from "../errors/llm-error.js";

const code = "unsupported-request";

/** For a target that cannot take all of a request, and so was not asked. A router moves on, and nothing counts it. */
export function unsupportedRequest(provider: string, reason: string): LlmError {
  return new LlmError("disabled", `${provider}: ${reason}.`, { provider, code });
}

export function isUnsupportedRequest(error: unknown): error is LlmError {
  return isLlmError(error) && error.code === code;
}
