import type { MediaPart } from "../../chat.js";

const textTypes = /^(text\/|application\/(json|xml|yaml|x-yaml|x-ndjson)\b)/i;
const dataHead = /^data:([^,]{0,256}),/i;
const mediaTypes = /^(image|audio|video)\//i;
const binaryMarks = /%PDF-\d|[^\P{Cc}\t\n\f\r\x80-\x9f]/u;
const judgedLength = 2_048;

/** The text of a file that is given inline, such as a text document. Other media have none. */
export function inlineTextOf({ url, mediaType }: MediaPart): string | undefined {
  const [head, parameters = ""] = dataHead.exec(url) ?? [];
  if (head === undefined || !textTypes.test(mediaType ?? parameters)) return undefined;
  return payloadText(url.slice(head.length), parameters);
}

/** Scripts, mail and tables come under many types, or none, so such a file is judged by its start. */
function unnamedTextOf({ url, mediaType }: MediaPart): string | undefined {
  const [head, parameters = ""] = dataHead.exec(url) ?? [];
  if (head === undefined || mediaTypes.test(mediaType ?? parameters)) return undefined;
  const start = payloadText(url.slice(head.length, head.length + judgedLength), parameters);
  return start === undefined || binaryMarks.test(start) ? undefined : payloadText(url.slice(head.length), parameters);
}

function payloadText(payload: string, parameters: string): string | undefined {
  try {
    if (!/;base64$/i.test(parameters)) return payload.replace(/(%[\da-f]{2})+/gi, percentDecoded);
    // Google's SDK for Python writes the URL-safe alphabet.
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    return decoded(new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at)));
  } catch {
    return undefined; // not base64, so no provider could read it either
  }
}

/** The URL of an inline file, with its text rewritten. It stays as it is if it has none, or none changes. */
export function rewriteInlineText(file: MediaPart, rewrite: (text: string) => string): string {
  const inline = inlineTextOf(file) ?? (file.type === "file" ? unnamedTextOf(file) : undefined);
  const text = inline === undefined ? undefined : rewrite(inline);
  if (text === undefined || text === inline) return file.url;
  return textDataUrl(text, /^data:([^;,]*)/i.exec(file.url)?.[1] || "text/plain");
}

/** A data URL of a text, in UTF-8. */
export function textDataUrl(text: string, mediaType: string): string {
  const bytes = new TextEncoder().encode(text);
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return `data:${mediaType};base64,${btoa(binary)}`;
}

function percentDecoded(run: string): string {
  return decoded(Uint8Array.from(run.slice(1).split("%"), (hex) => Number.parseInt(hex, 16)));
}

/** UTF-16 where a byte order mark says so, UTF-8 where that is valid, and otherwise Windows-1252. */
function decoded(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
