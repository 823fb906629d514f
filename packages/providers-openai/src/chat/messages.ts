import type { Message, Part } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { asList, type EncodeContext } from "@llayer/stream-normalizer";
import type { Dialect } from "../dialect.js";
import { cacheMarker } from "./cache-marks.js";
import { encodeMedia } from "./media.js";
import type { WireAssistant, WireMessage, WirePart, WireText } from "./wire.js";

export function encodeMessages(given: readonly Message[], dialect: Dialect, context: EncodeContext): WireMessage[] {
  const markCache = cacheMarker(dialect, context);
  const messages: WireMessage[] = [];
  // A tool message holds only text, so its media follow the last result of the turn, as a user message.
  let toolMedia: WirePart[] = [];

  function encodeParts({ role, content }: Message): WirePart[] {
    const parts: WirePart[] = [];
    for (const part of partsOf(content)) {
      if (part.type === "text" && part.text !== "") parts.push({ type: "text", text: part.text });
      if (part.type === "image" || part.type === "file") {
        if (role === "assistant") context.omit("messages", "an assistant turn cannot hold an image or file");
        else parts.push(encodeMedia(part, dialect, context));
      }
      markCache(parts.at(-1), part.cache);
    }
    return parts;
  }

  function addUser(content: string | WirePart[]): void {
    if (dialect.noUserAfterTool && messages.at(-1)?.role === "tool")
      messages.push({ role: "assistant", content: "OK" });
    messages.push({ role: "user", content });
  }

  const ordered = dialect.oneSystemMessage ? withOneSystemMessage(given) : given;
  for (const [at, message] of ordered.entries()) {
    const parts = encodeParts(message);
    const texts = parts.filter((part) => part.type === "text");
    if (message.role === "system") {
      messages.push({ role: dialect.systemRole ?? "system", content: compact(texts, "\n\n") });
    } else if (message.role === "assistant") {
      messages.push(encodeAssistant(partsOf(message.content), compact(texts, ""), dialect));
    } else if (message.role === "tool") {
      // The format has no flag for a failed tool.
      if (message.isError) texts.unshift({ type: "text", text: "The tool failed." });
      const media = parts.filter((part) => part.type !== "text");
      const content = compact(texts, "\n") || (media.length > 0 ? "The result is attached below." : "");
      messages.push({ role: "tool", tool_call_id: message.toolCallId, content });
      if (media.length > 0) toolMedia.push({ type: "text", text: `From tool call ${message.toolCallId}:` }, ...media);
      if (toolMedia.length === 0 || ordered[at + 1]?.role === "tool") continue;
      addUser(toolMedia);
      toolMedia = [];
    } else {
      addUser(texts.length === parts.length ? compact(texts, "\n\n") : parts);
    }
  }
  const last = messages.at(-1);
  if (dialect.marksPrefill && last?.role === "assistant") last.prefix = true;
  return messages;
}

/** A string wherever one will do, since some hosts take nothing else. */
function compact(texts: WireText[], separator: string): string | WireText[] {
  const isMarked = texts.some((part) => part.cache_control || part.prompt_cache_breakpoint);
  return isMarked ? texts : texts.map((part) => part.text).join(separator);
}

export function withOneSystemMessage(messages: readonly Message[]): readonly Message[] {
  const content = messages.flatMap((message) => (message.role === "system" ? partsOf(message.content) : []));
  const others = messages.filter((message) => message.role !== "system");
  return content.length > 0 ? [{ role: "system", content }, ...others] : others;
}

function encodeAssistant(parts: readonly Part[], content: string | WireText[], dialect: Dialect): WireAssistant {
  const message: WireAssistant = { role: "assistant", content };
  if (dialect.needsReasoningContent) message.reasoning_content = "";
  for (const part of parts) {
    const data = part.opaque?.data;
    if (part.type === "tool-call") {
      const called = { name: part.name, arguments: part.arguments };
      message.tool_calls ??= [];
      message.tool_calls.push({ id: part.id, type: "function", function: called, extra_content: data?.extra_content });
    }
    if (part.type !== "reasoning") continue;
    if (dialect.needsReasoningContent || data?.echo === "reasoning_content") {
      message.reasoning_content = (message.reasoning_content ?? "") + part.text;
    }
    if (data?.echo === "reasoning") message.reasoning = (message.reasoning ?? "") + part.text;
    if (data?.reasoning_details) {
      message.reasoning_details = [...(message.reasoning_details ?? []), ...asList(data.reasoning_details)];
    }
    message.extra_content ??= data?.extra_content;
  }
  if (content === "" && message.tool_calls && !dialect.needsReasoningContent) message.content = null;
  return message;
}
