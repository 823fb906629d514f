import { classify } from "./classify.js";

// Ours, then Groq's, Gemini's and Bedrock's.
const codes =
  /^(malformed-tool-call|tool_use_failed|json_validate_failed|MALFORMED_(FUNCTION_CALL|RESPONSE)|UNEXPECTED_TOOL_CALL|malformed_(tool_use|model_output))$/;

/** Whether the model wrote a tool call or JSON that could not be read. Told so, it may do better. */
export function isMalformedReply(error: unknown): boolean {
  const { kind, code = "" } = classify(error);
  return kind === "invalid-output" && codes.test(code);
}
