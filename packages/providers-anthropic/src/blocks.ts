import type { MediaPart, Part } from "@llayer/core";
import { inlineTextOf, isRecord } from "@llayer/core/kit";
import { asRecord, asString, type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import type { Item } from "@llayer/stream-normalizer/claude";
import { parseExact } from "@llayer/stream-normalizer/format";
import { type Block, type Cacheable, imageTypes, type MediaBlock, type TextBlock } from "./wire.js";

export function systemBlock(item: Item): TextBlock {
  return { type: "text", text: "text" in item.part ? item.part.text : "", ...breakpoint(item) };
}

/** Writes the blocks of one request, in which a result names the toolset of its call. */
export function blockWriter(context: EncodeContext): (item: Item) => Block {
  const toolsets = new Map<string, string | undefined>();
  return (item) => {
    const block = blockOf(item, context);
    if (block.type === "tool_use") toolsets.set(block.id, block.toolset_name);
    return block.type === "tool_result" ? { ...block, toolset_name: toolsets.get(block.tool_use_id) } : block;
  };
}

function blockOf(item: Item, context: EncodeContext): Block {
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
    const input: unknown = parseExact(part.arguments);
    return { ...asRecord(data?.fields), type: "tool_use", id: part.id, name: part.name, input, ...breakpoint(item) };
  }
  const block = data?.block ?? part.native?.block;
  if (isRecord(block)) return block as unknown as Block; // a server tool's block, as the API sent it
  if (role === "assistant" && part.type !== "text") {
    context.omit("messages.media", "an assistant turn cannot hold an image or file");
    return { type: "text", text: `[${part.type}]`, ...breakpoint(item) };
  }
  return { ...contentBlock(part, context), ...breakpoint(item) };
}

export function breakpoint({ cache }: Pick<Item, "cache">): Cacheable | undefined {
  return cache && { cache_control: { type: "ephemeral", ttl: cache === "1h" ? cache : undefined } };
}

function contentBlock(part: Part, context: EncodeContext): TextBlock | MediaBlock {
  const block =
    "url" in part ? mediaBlock(part, context) : { type: "text" as const, text: "text" in part ? part.text : "" };
  // A text's citations, or a document's title and its wish for citations.
  return { ...part.native?.fields, ...block };
}

function mediaBlock(part: MediaPart, context: EncodeContext): MediaBlock {
  if (part.stored)
    return { type: part.type === "image" ? "image" : "document", source: { type: "file", file_id: part.stored.id } };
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
    return {
      type: "document",
      source: {
        type: "text",
        media_type: "text/plain",
        data: inlineTextOf({ ...part, mediaType }) ?? context.refuse("a text file is not valid base64"),
      },
    };
  }
  const given = JSON.stringify(mediaType.slice(0, 80));
  return context.refuse(`media type ${given} cannot be sent. Claude reads JPEG, PNG, GIF, WebP, PDF and text`);
}
