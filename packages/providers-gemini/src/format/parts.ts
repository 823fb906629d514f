import type { MediaPart, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asRecord, readMedia } from "@llayer/stream-normalizer";
import {
  carried,
  type Fields,
  inlineOf,
  isMediaType,
  parseIfJson,
  refuse,
  stringifyExact,
} from "@llayer/stream-normalizer/format";
import { placeholderSignature } from "../contents.js";
import { asSpelt, inCamelCase } from "./key-case.js";
import { marks } from "./marks.js";

type IdOf = (given: unknown, name: string) => string;

const partPaths = [
  "functionCall",
  "inlineData",
  "inlineData.mimeType",
  "fileData",
  "fileData.mimeType",
  "fileData.fileUri",
];
const uploaded = /^gs:|^https:\/\/generativelanguage\.googleapis\.com\/|^files\//;

/** A call that is still arriving in pieces has no common form. */
export function isWholeCall(call: unknown): call is Fields & { name: string } {
  if (!isRecord(call) || call.willContinue || call.partialArgs) return false;
  return typeof call.name === "string" && (call.args == null || isRecord(call.args));
}

/** `isAsked`: the part is not in the model's own turn, so one with no common form is part of the question. */
export function readPart(wire: unknown, isAsked: boolean, idOf: IdOf): Part {
  const { fields, snake } = inCamelCase(asRecord(wire), partPaths);
  const known = commonForm(fields, isAsked, idOf);
  const isStored = uploaded.test(String(asRecord(fields.fileData).fileUri));
  if (!known || isStored) {
    const name = Object.keys(fields).find((key) => /^\w{1,64}$/.test(key)) ?? "part";
    return marks.carry(wire, { needs: isAsked ? [name] : [], stored: isStored ? ["fileData.fileUri"] : [] });
  }
  const { part, taken, spelling, needs } = known;
  return {
    ...part,
    ...marks.split(fields, { taken, label: isAsked ? "parts" : undefined, spelling: { ...spelling, snake }, needs }),
  };
}

function commonForm(
  fields: Fields,
  isAsked: boolean,
  idOf: IdOf,
): { part: Part; taken: string[]; spelling?: Fields; needs?: string[] } | undefined {
  const { text, thought, functionCall: call } = fields;
  if (typeof text === "string") {
    if (thought === true)
      return { part: { type: "reasoning", text }, taken: ["text", "thought"], spelling: { isThought: true } };
    return { part: { type: "text", text }, taken: ["text"], spelling: { isEmpty: text === "" || undefined } };
  }
  if (isWholeCall(call) && !isAsked) {
    const id = idOf(call.id, call.name);
    return {
      part: { type: "tool-call", id, name: call.name, arguments: stringifyExact(call.args ?? {}) },
      taken: ["functionCall.name", call.args ? "functionCall.args" : "", id === call.id ? "functionCall.id" : ""],
      spelling: { isOwn: true, hasNoArguments: !call.args || undefined, madeUpId: id === call.id ? undefined : id },
    };
  }
  const { mimeType, data, fileUri } = asRecord(fields.inlineData ?? fields.fileData);
  if (thought || !isMediaType(mimeType)) return undefined;
  const media = { type: mimeType.startsWith("image/") ? "image" : "file", mediaType: mimeType } as const;
  if (fields.inlineData && typeof data === "string") {
    return {
      part: { ...media, url: `data:${mimeType};base64,${data}` },
      taken: ["inlineData.mimeType", "inlineData.data"],
    };
  }
  if (!fields.fileData || typeof fileUri !== "string" || !/^https?:/i.test(fileUri)) return undefined;
  const needs = /^(video|audio)\//.test(mimeType) ? ["fileData"] : undefined;
  return { part: { ...media, url: fileUri }, taken: ["fileData.mimeType", "fileData.fileUri"], needs };
}

export function writeParts(parts: readonly Part[]): unknown[] {
  return parts.flatMap((part) => {
    const mark = marks.of(part);
    const common = commonFields(part);
    const own = common ? [asSpelt(marks.join(mark?.block ? {} : part, {}, common), mark?.spelling?.snake)] : [];
    return mark?.block ? [carried(mark), ...own] : own;
  });
}

function commonFields(part: Part): Fields | undefined {
  const { isThought, isEmpty, isOwn, hasNoArguments, madeUpId } = marks.spelling(part);
  if (part.type === "text") return part.text === "" && !isEmpty ? undefined : { text: part.text };
  if (part.type === "reasoning") return isThought ? { text: part.text, thought: true } : undefined;
  if (part.type !== "tool-call") return writeMedia(part);
  const args =
    hasNoArguments && part.arguments === "{}"
      ? undefined
      : (parseIfJson(part.arguments) ?? refuse("arguments", "of a tool call are not JSON"));
  const functionCall = { id: part.id === madeUpId ? undefined : part.id, name: part.name, args };
  return isOwn ? { functionCall } : { functionCall, thoughtSignature: placeholderSignature };
}

function writeMedia(part: MediaPart): Fields {
  const inline = inlineOf(part);
  if (inline) return { inlineData: { mimeType: inline.mediaType, data: inline.data } };
  const { base64, mediaType: mimeType } = readMedia(part);
  return base64 === undefined
    ? { fileData: { mimeType, fileUri: part.url } }
    : { inlineData: { mimeType, data: base64 } };
}
