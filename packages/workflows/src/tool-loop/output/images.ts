import type { MediaPart } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";

// The formats that models commonly read, by their first bytes.
const signatures = new Map([
  ["image/png", /^\x89PNG\r\n/],
  ["image/jpeg", /^\xff\xd8\xff/],
  ["image/gif", /^GIF8[79]a/],
  ["image/webp", /^RIFF.{4}WEBP/s],
]);
const signatureBytes = 12;
const partKeys = new Set(["type", "url", "mediaType", "cache", "opaque", "native"]);

export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return ArrayBuffer.isView(value) && value.constructor.name.match(/^(Buffer|Uint8Array|DataView)$/)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : undefined;
}

/** Data that merely has a `type` and a `url`, such as a search result, is not one. */
export function isMediaPart(value: unknown): value is MediaPart {
  if (!isRecord(value) || (value.type !== "image" && value.type !== "file")) return false;
  const hasUrl = typeof value.url === "string" && /^(?:https?:\/\/|data:)/.test(value.url);
  return hasUrl && Object.keys(value).every((key) => partKeys.has(key));
}

/** The image that a value holds as bytes, as a data URL, as bare base64, or as `{ data, mimeType }`. */
export function imageIn(value: unknown): MediaPart | undefined {
  if (typeof value === "string") return imageInText(value);
  const bytes = bytesOf(value);
  if (bytes) {
    const mediaType = typeOf(String.fromCharCode(...bytes.subarray(0, signatureBytes)));
    return mediaType === undefined ? undefined : imagePart(mediaType, base64Of(bytes));
  }
  if (!isRecord(value) || value.type !== "image" || typeof value.data !== "string") return undefined;
  const mediaType = String(value.mimeType ?? value.mediaType);
  return signatures.has(mediaType) ? imagePart(mediaType, value.data) : imageInText(value.data);
}

function imageInText(text: string): MediaPart | undefined {
  const [header = "", declared] = /^data:(image\/\w{3,4});base64,/.exec(text) ?? [];
  if (!declared && !/^[A-Za-z\d+/]{32}/.test(text)) return undefined;
  const mediaType = declared ?? typeOf(atob(text.slice(0, (signatureBytes * 4) / 3)));
  if (!mediaType || !signatures.has(mediaType)) return undefined;
  const data = text.slice(header.length).replace(/[\r\n]/g, "");
  return /[^A-Za-z\d+/=]/.test(data) ? undefined : imagePart(mediaType, data);
}

function typeOf(start: string): string | undefined {
  return [...signatures].find(([, signature]) => signature.test(start))?.[0];
}

function imagePart(mediaType: string, base64: string): MediaPart {
  return { type: "image", url: `data:${mediaType};base64,${base64}`, mediaType };
}

function base64Of(bytes: Uint8Array): string {
  const step = 3 * 4_096; // whole groups of three, so that only the last piece is padded
  let text = "";
  for (let at = 0; at < bytes.length; at += step) text += btoa(String.fromCharCode(...bytes.subarray(at, at + step)));
  return text;
}
