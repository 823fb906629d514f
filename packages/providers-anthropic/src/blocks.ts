import type { MediaPart, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asRecord, asString, type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import type { Item } from "@llayer/stream-normalizer/claude";
import { type Block, type Cacheable, imageTypes, type MediaBlock, type TextBlock } from "./wire.js";

export function systemBlock(item: Item): TextBlock {
  return { type: "text", text: "text" in item.part ? item.part.text : "", ...breakpoint(item) };
}

export function blockOf(item: Item, context: EncodeContext): Block {
  const { part, role } = item;
  if (part.type === "tool-result") {
    const content = part.parts.length > 0 ? part.parts.map((inner) => contentBlock(inner, context)) : undefined;
    return {
      type: "tool_result",
      tool_use_id: part.id,
      content,
      is_error: part.isError || undefined,
      ...breakpoint(item),
    };
  }
  const data = role === "assistant" ? part.opaque?.data : undefined;
  if (part.type === "reasoning") {
    const redacted = asString(data?.redacted);
    return redacted
      ? { type: "redacted_thinking", data: redacted }
      : { type: "thinking", thinking: part.text, signature: String(data?.signature) };
  }
  if (part.type === "tool-call") {
    const input: unknown = JSON.parse(part.arguments);
    return { ...asRecord(data?.fields), type: "tool_use", id: part.id, name: part.name, input, ...breakpoint(item) };
  }
  if (isRecord(data?.block)) return data.block as unknown as Block; // a server tool's block, as the API sent it
  if (role === "assistant" && part.type !== "text") {
    context.omit("messages.media", "an assistant turn cannot hold an image or file");
    return { type: "text", text: `[${part.type}]`, ...breakpoint(item) };
  }
  return { ...contentBlock(part, context), ...breakpoint(item) };
}

function breakpoint({ cache }: Item): Cacheable | undefined {
  return cache && { cache_control: { type: "ephemeral", ttl: cache === "1h" ? cache : undefined } };
}

function contentBlock(part: Part, context: EncodeContext): TextBlock | MediaBlock {
  if ("url" in part) return mediaBlock(part, context);
  return { type: "text", text: "text" in part ? part.text : "" };
}

function mediaBlock(part: MediaPart, context: EncodeContext): MediaBlock {
  const media = readMedia(part);
  const mediaType = media.mediaType?.split(";")[0]?.toLowerCase().replace("image/jpg", "image/jpeg") ?? "";
  const imageType = imageTypes.find((type) => type === mediaType);
  if (media.url !== undefined) {
    if (!/^https?:/i.test(media.url)) context.refuse("an image or file must have an https URL or a base64 data URL");
    return { type: part.type === "image" || imageType ? "image" : "document", source: { type: "url", url: media.url } };
  }
  const data = media.base64;
  if (imageType) return { type: "image", source: { type: "base64", media_type: imageType, data } };
  if (mediaType === "application/pdf")
    return { type: "document", source: { type: "base64", media_type: mediaType, data } };
  if (/^text\/|^application\/(json|xml|yaml)$/.test(mediaType)) {
    return { type: "document", source: { type: "text", media_type: "text/plain", data: decodeText(data) } };
  }
  const given = JSON.stringify(mediaType.slice(0, 80));
  return context.refuse(`media type ${given} cannot be sent. Claude reads JPEG, PNG, GIF, WebP, PDF and text`);
}

/** UTF-16 where a byte-order mark says so, UTF-8 where that is valid, and otherwise Windows-1252. */
function decodeText(base64: string): string {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
  if (binary.startsWith("\xff\xfe")) return new TextDecoder("utf-16le").decode(bytes);
  if (binary.startsWith("\xfe\xff")) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
