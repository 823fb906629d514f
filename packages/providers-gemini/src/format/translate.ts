import type { Completion, FinishReason, ToolCall } from "@llayer/core";
import {
  type Failure,
  type Fields,
  type Frame,
  frameText,
  newId,
  noUsage,
  parseIfJson,
  proseOf,
  type SegmentWriter,
} from "@llayer/stream-normalizer/format";
import { placeholderSignature } from "../contents.js";

export const finishReasons: Readonly<Record<FinishReason, string>> = {
  stop: "STOP",
  length: "MAX_TOKENS",
  "tool-calls": "STOP",
  "content-filter": "SAFETY",
  refusal: "SAFETY",
  other: "OTHER",
};

const statuses: Readonly<Record<number, string>> = {
  403: "PERMISSION_DENIED",
  404: "NOT_FOUND",
  429: "RESOURCE_EXHAUSTED",
  500: "INTERNAL",
  502: "UNAVAILABLE",
  503: "UNAVAILABLE",
  504: "DEADLINE_EXCEEDED",
};

function prosePart(kind: "text" | "reasoning", text: string): Fields {
  return kind === "text" ? { text } : { text, thought: true };
}

/** With this signature, Gemini takes the call back as another model's. */
function callPart({ id, name, arguments: json }: ToolCall): Fields {
  return { functionCall: { id, name, args: parseIfJson(json) ?? {} }, thoughtSignature: placeholderSignature };
}

function chunk(responseId: string, modelVersion: string, parts: readonly Fields[], result?: Completion): Fields {
  const candidate = {
    content: { role: "model", parts },
    finishReason: result && finishReasons[result.finishReason],
    index: 0,
  };
  return { candidates: [candidate], usageMetadata: result && usageBody(result), modelVersion, responseId };
}

function usageBody({ usage = noUsage }: Completion): Fields {
  return {
    promptTokenCount: usage.inputTokens,
    cachedContentTokenCount: usage.cacheReadTokens,
    candidatesTokenCount: usage.outputTokens - (usage.reasoningTokens ?? 0),
    thoughtsTokenCount: usage.reasoningTokens,
    totalTokenCount: usage.inputTokens + usage.outputTokens,
  };
}

/** A reply of another format. */
export function responseBody(result: Completion, showsReasoning: boolean): Fields {
  const prose = proseOf(result, showsReasoning).map(({ kind, text }) => prosePart(kind, text));
  return chunk(newId("resp"), result.model, [...prose, ...result.toolCalls.map(callPart)], result);
}

export function responseChunks(model: string): SegmentWriter {
  const id = newId("resp");
  return {
    start: () => "",
    open: () => "",
    extend: (kind, text) => frameText({ data: chunk(id, model, [prosePart(kind, text)]) }),
    close: () => "",
    call: (call) => frameText({ data: chunk(id, model, [callPart(call)]) }),
    finish: (result) => frameText({ data: chunk(id, result.model, [{ text: "" }], result) }),
    fail: (failure) => errorFrames(failure).map(frameText).join(""),
  };
}

export function errorBody({ status, message }: Failure): Fields {
  return { error: { code: status, message, status: statuses[status] ?? "INVALID_ARGUMENT" } };
}

/** As an event for clients that read those, and bare too, because only that makes Google's SDK throw. */
export function errorFrames(failure: Failure, own?: Frame): Frame[] {
  const data = own?.data ?? errorBody(failure);
  return [{ data }, { data, isBare: true }];
}
