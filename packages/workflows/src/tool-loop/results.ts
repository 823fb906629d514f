import type { Completion, Message, Part, ToolCall } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { maxBytes } from "./output/drain.js";
import type { Content } from "./output/values.js";

/** What one tool call gave, as the model sees it. */
export interface ToolResult {
  /** The id that the model gave the call. */
  readonly id: string;
  readonly name: string;
  readonly content: Content;
  readonly isError?: boolean;
}

/** Plain JSON, and part of a pending loop's stored format. */
export interface Answered {
  readonly result: ToolResult;
  /** The loop's answer, uncut, where the tool ends it. */
  readonly handOff?: Pick<Completion, "parts" | "finishReason" | "rawFinishReason" | "degraded">;
}

const inlineFile =
  /data:([\w.+-]{1,40}\/[\w.+-]{1,100})(?:;[\w=.-]{1,100}){0,3};base64,[A-Za-z\d+/=]{200}[A-Za-z\d+/=]*/g;
const maxMediaParts = 20;
const maxMediaChars = (maxBytes * 4) / 3;

export function notRun({ id, name }: ToolCall, why: string): Answered {
  return { result: { id, name, content: `Not run: ${why}.`, isError: true } };
}

export function resultMessage({ id, content, isError }: ToolResult): Message {
  return { role: "tool", toolCallId: id, content, ...(isError && { isError }) };
}

/** Cuts text at `maxChars` in all. An image is never cut: it is whole, or left out. */
export function withinLimits(content: Content, maxChars: number): Content {
  if (typeof content === "string") return cut(content, maxChars);
  let textRoom = maxChars;
  let mediaRoom = maxMediaChars;
  let mediaParts = 0;
  let leftOut = 0;
  const kept = content.flatMap((part): Part[] => {
    if (part.type === "text" && textRoom > 0) {
      const text = cut(part.text, textRoom);
      textRoom -= part.text.length;
      return text === "" ? [] : [{ ...part, text }];
    }
    if ("url" in part && mediaParts < maxMediaParts && part.url.length <= mediaRoom) {
      mediaParts++;
      mediaRoom -= part.url.length;
      return [part];
    }
    leftOut++;
    return [];
  });
  if (leftOut === 0) return kept;
  return [
    ...kept,
    { type: "text", text: `[Cut: ${leftOut} of ${content.length} parts are left out, for their size.]` },
  ];
}

function cut(whole: string, maxChars: number): string {
  if (whole.length <= maxChars) return whole;
  // Part of a file's base64 tells a model nothing, costs many tokens, and crowds out the text after it.
  const text = whole.replace(inlineFile, (url, type) => `[${url.length} characters of ${type}, left out]`);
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

/** The reply as it goes back: intact, but for a malformed name or arguments, with which no further request could be built. */
export function replyMessage({ parts }: Completion): Message {
  const content = parts.map((part) => {
    if (part.type !== "tool-call") return part;
    // Models leak their template's marks into a name, as in "search<|channel|>commentary".
    const name = /[<>\s"(){}|]/.test(part.name) ? part.name.replace(/[^\w-]+/g, "_").slice(0, 64) : part.name;
    return { ...part, name, arguments: argumentsOf(part) ? part.arguments : "{}" };
  });
  return { role: "assistant", content };
}
