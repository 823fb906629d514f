import type { MediaPart, Part } from "@llayer/core";
import { inlineTextOf, isRecord, textDataUrl } from "@llayer/core/kit";
import { asRecord, readMedia } from "@llayer/stream-normalizer";
import {
  carried,
  type Fields,
  inlineOf,
  isMediaType,
  isMediaUrl,
  parseIfJson,
  refuse,
  storedNames,
  stringifyExact,
  typeName,
} from "@llayer/stream-normalizer/format";
import { marks } from "./marks.js";

const hourMs = 3_600_000;
const shortTtlMs = 5 * 60_000;
// A byte order mark, or half of a character, would not come back from UTF-8 as it was.
const unencodable = /^\ufeff|\p{Surrogate}/u;

/** The common form of a `cache_control`, and its spelling where that is not ours. */
export function readCache(control: unknown): { cache?: Part["cache"]; spelling?: Fields } {
  if (!isRecord(control)) return {};
  const cache = control.ttl === "1h" ? { ttlMs: hourMs } : true;
  const isUsual = JSON.stringify(control) === JSON.stringify(writeCache(cache));
  return { cache, spelling: isUsual ? undefined : { cacheControl: control } };
}

export function writeCache(cache: Part["cache"], spelt?: unknown): Fields | undefined {
  if (!cache) return undefined;
  const isLong = cache !== true && cache.ttlMs > shortTtlMs;
  if (isRecord(spelt) && (spelt.ttl === "1h") === isLong) return spelt;
  return isLong ? { type: "ephemeral", ttl: "1h" } : { type: "ephemeral" };
}

/** `isAsked`: the block is not in the model's own turn, so one with no common form is part of the question. */
export function readBlock(block: unknown, isAsked: boolean): Part {
  const known = isRecord(block) ? commonForm(block) : undefined;
  if (!isRecord(block) || !known) {
    const name = typeName(block);
    return marks.carry(block, isAsked ? { needs: [name], stored: storedNames(block, name) } : {});
  }
  const { cache, spelling } = readCache(block.cache_control);
  const taken = ["type", ...known.taken, ...(cache ? ["cache_control"] : [])];
  const mark = marks.split(block, { taken, label: typeName(block), spelling: { ...spelling, ...known.spelling } });
  const part = { ...known.part, ...(cache && { cache }), ...mark };
  // Reasoning with no mark was not this format's, and is never written.
  return part.type === "reasoning" ? marks.add(part, { spelling: { isThinking: true } }) : part;
}

function commonForm(block: Fields): { part: Part; taken: string[]; spelling?: Fields } | undefined {
  const { type, text, thinking, id, name, input } = block;
  if (type === "text" && typeof text === "string") {
    return { part: { type, text }, taken: ["text"], spelling: text === "" ? { isEmpty: true } : undefined };
  }
  if (type === "thinking" && typeof thinking === "string") {
    return { part: { type: "reasoning", text: thinking }, taken: ["thinking"] };
  }
  if (type === "tool_use" && typeof id === "string" && typeof name === "string" && isRecord(input)) {
    return { part: { type: "tool-call", id, name, arguments: stringifyExact(input) }, taken: ["id", "name", "input"] };
  }
  return type === "image" || type === "document"
    ? readSource(type === "image" ? type : "file", asRecord(block.source))
    : undefined;
}

function readSource(type: MediaPart["type"], source: Fields): ReturnType<typeof commonForm> {
  const { url, data, media_type: mediaType } = source;
  if (source.type === "url" && isMediaUrl(url) && !url.startsWith("data:")) {
    return {
      part: { type, url, ...(type === "file" && { mediaType: "application/pdf" }) },
      taken: ["source.type", "source.url"],
    };
  }
  if (typeof data !== "string" || !isMediaType(mediaType)) return undefined;
  const taken = ["source.type", "source.data", "source.media_type"];
  const isText = mediaType.startsWith("text/");
  if (source.type === "text" && isText && !unencodable.test(data)) {
    return { part: { type, url: textDataUrl(data, mediaType), mediaType }, taken };
  }
  const part = { type, url: `data:${mediaType};base64,${data}`, mediaType };
  if (source.type !== "base64") return undefined;
  return { part, taken, spelling: inlineTextOf(part) === undefined ? undefined : { isBase64: true } };
}

export function writeBlocks(parts: readonly Part[]): unknown[] {
  return parts.flatMap((part) => {
    const mark = marks.of(part);
    const { cacheControl, isEmpty, isThinking, isCompaction } = marks.spelling(part);
    const cache_control = writeCache(part.cache, cacheControl);
    if (part.type === "reasoning") {
      return isThinking ? [marks.join(part, {}, { type: "thinking", thinking: part.text, cache_control })] : [];
    }
    if (part.type === "tool-call") {
      const input = parseIfJson(part.arguments) ?? refuse("arguments", "of a tool call are not JSON");
      return [marks.join(part, {}, { type: "tool_use", id: part.id, name: part.name, input, cache_control })];
    }
    if (part.type !== "text") return [marks.join(part, {}, { ...writeMedia(part), cache_control })];
    if (isCompaction) return [marks.join(part, {}, { type: "compaction", content: part.text, cache_control })];
    const text = { type: "text", text: part.text, cache_control };
    if (mark?.block) return part.text === "" ? [carried(mark)] : [carried(mark), text];
    return part.text === "" && !isEmpty ? [] : [marks.join(part, {}, text)];
  });
}

function writeMedia(part: MediaPart): Fields {
  const type = part.type === "image" ? "image" : "document";
  const inline = inlineOf(part);
  const text = marks.spelling(part).isBase64 ? undefined : inlineTextOf(part);
  if (text !== undefined)
    return { type, source: { type: "text", media_type: inline?.mediaType ?? "text/plain", data: text } };
  const { base64, mediaType } = inline ? { base64: inline.data, mediaType: inline.mediaType } : readMedia(part);
  return {
    type,
    source:
      base64 === undefined ? { type: "url", url: part.url } : { type: "base64", media_type: mediaType, data: base64 },
  };
}
