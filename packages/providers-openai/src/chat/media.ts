import type { MediaPart } from "@llayer/core";
import { type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import type { Dialect } from "./dialect.js";
import type { WirePart } from "./wire.js";

const audioFormats = new Map<string, "wav" | "mp3">([
  ["audio/wav", "wav"],
  ["audio/x-wav", "wav"],
  ["audio/mpeg", "mp3"],
  ["audio/mp3", "mp3"],
]);

export function encodeMedia(part: MediaPart, dialect: Dialect, context: EncodeContext): WirePart {
  const { base64, mediaType = "" } = readMedia(part);
  const inline = base64 !== undefined;
  if (!inline && !/^https?:/i.test(part.url)) context.refuse("an image or file must have an https or data URL");
  const url = inline ? `data:${mediaType || "application/octet-stream"};base64,${base64}` : part.url;

  if (part.type === "image" || mediaType.startsWith("image/")) {
    if (!inline && dialect.inlineImagesOnly) context.refuse("this host does not fetch images; send a data URL");
    return { type: "image_url", image_url: { url } };
  }
  const format = audioFormats.get(mediaType);
  if (inline && format) return { type: "input_audio", input_audio: { data: base64, format } };
  // A file part must be a PDF on most hosts, and every model reads text.
  if (inline && /^text\/|^application\/json\b/.test(mediaType)) return { type: "text", text: decodeText(base64) };
  if (dialect.fileUrls === "document_url") return { type: "document_url", document_url: url };
  if (!inline && !dialect.fileUrls) context.refuse("Chat Completions does not fetch files here; send a data URL");
  return { type: "file", file: { filename: `file.${/\/(\w+)$/.exec(mediaType)?.[1] ?? "pdf"}`, file_data: url } };
}

function decodeText(base64: string): string {
  const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
