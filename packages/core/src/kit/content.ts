import type { ChatRequest, Completion, Message, Part } from "../chat.js";
import { isRecord } from "./json.js";

export function partsOf(content: Message["content"]): readonly Part[] {
  return typeof content === "string" ? [{ type: "text", text: content }] : content;
}

/** The text parts, joined. */
export function textOf(content: Message["content"]): string {
  if (typeof content === "string") return content;
  let text = "";
  for (const part of content) if (part.type === "text") text += part.text;
  return text;
}

/** The messages that a tool loop added before its last reply. Any other completion has none. */
export function stepsOf(result: Completion): readonly Message[] {
  return "messages" in result && Array.isArray(result.messages) ? result.messages.slice(0, -1) : [];
}

/** Lets an `AnyLayer` tell a chat from any other request. */
export function isChatRequest(request: unknown): request is ChatRequest {
  return isRecord(request) && Array.isArray(request.messages);
}

/** Lets an `AnyLayer` tell a completion from any other result. */
export function isCompletion(result: unknown): result is Completion {
  return isRecord(result) && Array.isArray(result.parts) && typeof result.text === "string";
}
