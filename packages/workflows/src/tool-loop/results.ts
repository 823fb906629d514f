import type { Completion, Message, ToolCall } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";

/** The answer to one tool call. */
export interface ToolResult {
  readonly toolCallId: string;
  readonly text: string;
  readonly isError?: true;
  readonly endsLoop?: boolean;
}

export function errorResult({ id }: ToolCall, text: string): ToolResult {
  return { toolCallId: id, text, isError: true };
}

export function textOfOutput(output: unknown): string {
  return typeof output === "string" ? output : (JSON.stringify(output, spellOut) ?? "Done.");
}

// Left alone, a bigint throws, and a map or a set reads as "{}".
function spellOut(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

export function resultMessage({ toolCallId, text, isError }: ToolResult, maxChars: number): Message {
  return { role: "tool", toolCallId, content: cut(text, maxChars), ...(isError && { isError }) };
}

function cut(text: string, maxChars: number): string {
  if (text.length <= maxChars) return text;
  const splitsPair = (text.codePointAt(maxChars - 1) ?? 0) > 0xffff;
  const end = splitsPair ? maxChars - 1 : maxChars;
  return `${text.slice(0, end)}\n[Cut: these are the first ${end} of ${text.length} characters.]`;
}

/** Undefined where they are not a JSON object. */
export function argumentsOf(toolCall: ToolCall): object | undefined {
  try {
    const value: unknown = JSON.parse(toolCall.arguments.trim() || "{}");
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The reply as it goes back: intact, but for malformed arguments, with which no further request could be built. */
export function replyMessage({ parts }: Completion): Message {
  const content = parts.map((part) =>
    part.type === "tool-call" && !argumentsOf(part) ? { ...part, arguments: "{}" } : part,
  );
  return { role: "assistant", content };
}
