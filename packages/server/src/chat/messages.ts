import type { Message, Part } from "@llayer/core";
import type { ChatMessage, ChatPart } from "./schema.js";

export function toMessage(message: ChatMessage): Message {
  const parts = (message.content ?? []).map(toPart);
  if (message.role === "tool") return { role: "tool", toolCallId: message.tool_call_id, content: simplest(parts) };
  if (message.role !== "assistant")
    return { role: message.role === "user" ? "user" : "system", content: simplest(parts) };

  const said = parts.filter((part) => part.type !== "text" || part.text !== "");
  if (message.reasoning_content) said.unshift({ type: "reasoning", text: message.reasoning_content });
  if (message.refusal) said.push({ type: "text", text: message.refusal });
  for (const { id, function: called } of message.tool_calls ?? []) {
    said.push({ type: "tool-call", id, name: called.name, arguments: called.arguments.trim() || "{}" });
  }
  return { role: "assistant", content: simplest(said) };
}

function simplest(parts: readonly Part[]): string | readonly Part[] {
  const [first] = parts;
  if (!first) return "";
  return parts.length === 1 && first.type === "text" ? first.text : parts;
}

function toPart(part: ChatPart): Part {
  switch (part.type) {
    case "text":
      return { type: "text", text: part.text };
    case "refusal":
      return { type: "text", text: part.refusal };
    case "image_url":
      return { type: "image", url: part.image_url.url };
    case "input_audio": {
      const { format, data } = part.input_audio;
      return { type: "file", url: `data:audio/${format === "mp3" ? "mpeg" : format};base64,${data}` };
    }
    case "file": {
      // Bare base64 names no type, and OpenAI's files are PDFs.
      const data = part.file.file_data;
      return { type: "file", url: /^(data:|https:\/\/)/i.test(data) ? data : `data:application/pdf;base64,${data}` };
    }
  }
}
