import type { MediaPart, Part } from "@llayer/core";
import { asString, type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import type { Item, ToolResult, Turn } from "@llayer/stream-normalizer/claude";
import { parseExact } from "@llayer/stream-normalizer/format";
import type { Block, CachePoint, Content, DocumentFormat, ImageFormat, Json, MediaSource } from "./wire.js";

const imageFormats = new Map<string, ImageFormat>([
  ["image/png", "png"],
  ["image/jpeg", "jpeg"],
  ["image/jpg", "jpeg"],
  ["image/gif", "gif"],
  ["image/webp", "webp"],
]);

const documentFormats = new Map<string, DocumentFormat>([
  ["application/pdf", "pdf"],
  ["application/json", "txt"],
  ["application/msword", "doc"],
  ["application/vnd.ms-excel", "xls"],
  ["application/vnd.openxmlformats-officedocument.wordprocessingml.document", "docx"],
  ["application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"],
  ["text/csv", "csv"],
  ["text/html", "html"],
  ["text/markdown", "md"],
]);

const failure = "The tool failed.";

export function cachePoints({ cache }: Pick<Item, "cache">): CachePoint[] {
  return cache ? [{ cachePoint: { type: "default", ttl: cache === "1h" ? cache : undefined } }] : [];
}

/** Writes the turns of one request, in which each document needs a name of its own. */
export function blockWriter(takesStatus: boolean, context: EncodeContext): (turn: Turn) => Block[] {
  let documents = 0;

  function media(part: MediaPart): Content {
    if (part.stored) context.refuse("Bedrock keeps no files; give an s3 URL");
    const { base64, url = "", mediaType: given } = readMedia(part);
    if (base64 === undefined && !url.startsWith("s3://")) {
      context.refuse("Bedrock does not fetch images or files. Give a data URL or an s3:// URL");
    }
    const source: MediaSource = base64 === undefined ? { s3Location: { uri: url } } : { bytes: base64 };
    const mediaType = given?.split(";")[0]?.toLowerCase() ?? "";
    const imageFormat = imageFormats.get(mediaType);
    if (imageFormat) return { image: { format: imageFormat, source } };
    const format = documentFormats.get(mediaType) ?? (mediaType.startsWith("text/") ? "txt" : undefined);
    if (format) return { document: { format, name: `Document ${++documents}`, source } };
    const taken = "PNG, JPEG, GIF, WebP, PDF, Word, Excel and text";
    return context.refuse(
      `media type ${JSON.stringify(mediaType.slice(0, 80))} cannot be sent. It must be one of ${taken}`,
    );
  }

  function content(part: Part): Content {
    return "url" in part ? media(part) : { text: "text" in part ? part.text : "" };
  }

  function toolResult({ id, parts, isError }: ToolResult): Block {
    const blocks = parts.map(content);
    if (blocks.length === 0) blocks.push({ text: "(no output)" });
    const saysSo = parts.length === 1 && parts[0]?.type === "text" && parts[0].text === failure;
    if (isError && !takesStatus && !saysSo) blocks.unshift({ text: failure });
    return { toolResult: { toolUseId: id, content: blocks, status: isError && takesStatus ? "error" : undefined } };
  }

  function block({ role, part }: Item): Block {
    if (part.type === "tool-result") return toolResult(part);
    if (part.type === "tool-call")
      return { toolUse: { toolUseId: part.id, name: part.name, input: parseExact(part.arguments) as Json } }; // it is JSON
    if (part.type === "reasoning") {
      const redactedContent = asString(part.opaque?.data.redacted);
      if (redactedContent) return { reasoningContent: { redactedContent } };
      return {
        reasoningContent: { reasoningText: { text: part.text, signature: String(part.opaque?.data.signature) } },
      };
    }
    if (role !== "assistant" || part.type === "text") return content(part);
    context.omit("messages.media", "an assistant turn cannot hold an image or file");
    return { text: `[${part.type}]` };
  }

  return ({ items }) => items.flatMap((item) => [block(item), ...cachePoints(item)]);
}
