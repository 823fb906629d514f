import { asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";
import { stringifyExact } from "@llayer/stream-normalizer/format";
import { formatName } from "./format/marks.js";

type Fields = Readonly<Record<string, unknown>>;

const marks = new Set(["thought", "thoughtSignature"]);

/**
 * Writes each part of one reply. A stream cuts a text into many parts and may sign any one of
 * them, so neighbours of one type are joined into a run with at most one signature, as an unstreamed reply has them.
 */
export function partWriter(reply: ReplyWriter): { write(part: Fields): void; cite(sources: Fields): void } {
  let key = 0;
  let lastText = 0;
  let run: { type: "text" | "reasoning"; isSigned: boolean } | undefined;

  function writeText(type: "text" | "reasoning", text: string, thoughtSignature: string | undefined): void {
    if (text === "" && !thoughtSignature) return;
    if (run?.type !== type || (run.isSigned && thoughtSignature)) {
      key++;
      run = { type, isSigned: false };
    }
    reply[type](text, key);
    if (type === "text" && text !== "") lastText = key;
    if (!thoughtSignature) return;
    reply.opaque(type, key, { thoughtSignature });
    run.isSigned = true;
  }

  function writeCall(call: Fields, thoughtSignature: string | undefined): void {
    const id = asString(call.id) || undefined;
    reply.toolCall(key, { id, name: asString(call.name), arguments: stringifyExact(call.args ?? {}) });
    if (id) reply.opaque("tool-call", key, { id });
    if (thoughtSignature) reply.opaque("tool-call", key, { thoughtSignature });
  }

  function writeMedia(media: Fields, thoughtSignature: string | undefined): void {
    const mediaType = asString(media.mimeType) ?? "application/octet-stream";
    const url = asString(media.fileUri) ?? `data:${mediaType};base64,${asString(media.data) ?? ""}`;
    reply.media({ type: mediaType.startsWith("image/") ? "image" : "file", url, mediaType });
    // An empty text part carries the signature, and the encoder puts it back on the media.
    if (thoughtSignature) reply.opaque("text", key, { thoughtSignature, signsMedia: true });
  }

  function write(part: Fields): void {
    const signature = asString(part.thoughtSignature);
    if (typeof part.text === "string" || Object.keys(part).every((name) => marks.has(name))) {
      writeText(part.thought ? "reasoning" : "text", asString(part.text) ?? "", signature);
      return;
    }
    const media = part.inlineData ?? part.fileData;
    if (media && part.thought && !signature) return; // a draft, not the answer
    key++;
    run = undefined;
    if (part.functionCall) writeCall(asRecord(part.functionCall), signature);
    else if (media && !part.thought) writeMedia(asRecord(media), signature);
    // Code that Google ran, its result and the like go back as they came.
    else reply.opaque("text", key, { part });
  }

  return { write, cite: (sources) => reply.remainder?.("text", lastText, formatName, sources) };
}
