import type { MediaPart } from "@llayer/core";
import { inlineTextOf } from "@llayer/core/kit";
import { type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import type { Dialect } from "../dialect.js";
import type { WirePart } from "./wire.js";

const audioFormats = new Map<string, "wav" | "mp3">([
  ["audio/wav", "wav"],
  ["audio/x-wav", "wav"],
  ["audio/mpeg", "mp3"],
  ["audio/mp3", "mp3"],
]);

export function encodeMedia(part: MediaPart, dialect: Dialect, context: EncodeContext): WirePart {
  if (part.stored && part.type === "image")
    context.refuse("Chat Completions takes no stored image; use the Responses API");
  if (part.stored) return { type: "file", file: { file_id: part.stored.id } };
  const { base64, mediaType = "" } = readMedia(part);
  const inline = base64 !== undefined;
  if (!inline && !/^https?:/i.test(part.url)) context.refuse("an image or file must have an https or data URL");
  const url = inline ? `data:${mediaType || "application/octet-stream"};base64,${base64}` : part.url;

  if (part.type === "image" || mediaType.startsWith("image/")) {
    if (!inline && dialect.inlineImagesOnly) context.refuse("this host does not fetch images; send a data URL");
    return {
      type: "image_url",
      image_url: { url, detail: part.detail as "auto" | undefined /* the host knows which it takes */ },
    };
  }
  const format = audioFormats.get(mediaType);
  if (inline && format) return { type: "input_audio", input_audio: { data: base64, format } };
  // A file part must be a PDF on most hosts, and every model reads text.
  const text = inlineTextOf(part);
  if (text !== undefined) return { type: "text", text };
  if (dialect.fileUrls === "document_url") return { type: "document_url", document_url: url };
  if (!inline && !dialect.fileUrls) context.refuse("Chat Completions does not fetch files here; send a data URL");
  return { type: "file", file: { filename: `file.${/\/(\w+)$/.exec(mediaType)?.[1] ?? "pdf"}`, file_data: url } };
}
