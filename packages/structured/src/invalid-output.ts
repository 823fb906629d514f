import { type Completion, LlmError } from "@llayer/core";
import { maxDepth, maxLength } from "./limits.js";

const reasons = {
  "no-json": "The reply holds no JSON.",
  malformed: "The reply's JSON has a syntax error that cannot be repaired safely.",
  "inexact-number": "The reply holds a whole number too long to be read exactly. It must be written as a string.",
  truncated: "The reply ends before its JSON does. Raise maxTokens, or ask for less.",
  refusal: "The model refused to answer, or its answer was filtered.",
  "too-large": `The reply is longer than ${maxLength} characters.`,
  "too-deep": `The reply's JSON is nested more than ${maxDepth} levels deep.`,
  pending: "A tool call waits for approval. Resume the loop from error.partial.pending.",
  "tool-call":
    "The model called one of the request's tools instead of answering. " +
    "The calls are in error.partial.toolCalls: run them and ask again, or put structured outside the tool loop.",
  "schema-mismatch": "The reply does not fit the schema.",
};

export type FaultCode = keyof typeof reasons;

export function reasonFor(code: FaultCode): string {
  return reasons[code];
}

/** `detail` must hold no reply text. */
export function invalidOutput(owner: string, code: FaultCode, detail = "", partial?: Completion): LlmError {
  return new LlmError("invalid-output", `${owner}: ${reasons[code]}${detail}`, { code, partial });
}
