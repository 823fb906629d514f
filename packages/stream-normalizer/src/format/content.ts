import type { JsonSchema, MediaPart, Message, Part, Tool } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { parseIfJson } from "../reply/exact-json.js";
import { asList, asRecord, asString } from "../reply/fields.js";
import type { Fields } from "./paths.js";

/** Plain text is a string, however the client wrote it. */
export function contentOf(parts: readonly Part[]): Message["content"] {
  const [only] = parts;
  if (!only) return "";
  return parts.length === 1 && isPlainText(only) ? only.text : parts;
}

export function isPlainText(part: Part): part is Part & { type: "text" } {
  return part.type === "text" && !part.cache && !part.opaque && !part.native;
}

export function isMediaUrl(url: unknown): url is string {
  return typeof url === "string" && /^(https?:\/\/|data:)/i.test(url);
}

/** An inline file's type and bytes, as they stand in its URL. */
export function inlineOf({ url, mediaType }: MediaPart): { mediaType: string; data: string } | undefined {
  const [head, type = ""] = /^data:([^,]{0,256});base64,/i.exec(url) ?? [];
  return head === undefined ? undefined : { mediaType: mediaType ?? type, data: url.slice(head.length) };
}

/** Whether a type can stand in a data URL and be read from it again. */
export function isMediaType(type: unknown): type is string {
  return typeof type === "string" && /^[^,]{1,200}$/.test(type);
}

export const noParameters: JsonSchema = { type: "object", properties: {} };

/** A free-form tool takes any text. In the common form it is a function with that one string. */
export const freeFormParameters: JsonSchema = {
  type: "object",
  properties: { input: { type: "string" } },
  required: ["input"],
  additionalProperties: false,
};

export function freeFormArguments(input: string): string {
  return JSON.stringify({ input });
}

export function freeFormInput(json: string): string {
  return asString(asRecord(parseIfJson(json)).input) ?? json;
}

/** The names of a request's free-form tools. */
export function freeFormNames(tools: readonly Tool[] | undefined): ReadonlySet<string> {
  return new Set(tools?.filter((tool) => tool.native?.spelling?.isFreeForm).map(({ name }) => name));
}

/** Gives each call of one reply an id of its own, where the provider gave none or gave one twice. */
export function callIds(): (given: unknown) => string {
  const taken = new Set<string>();
  return (given) => {
    const id = typeof given === "string" && given !== "" && !taken.has(given) ? given : `call_unnamed_${taken.size}`;
    taken.add(id);
    return id;
  };
}

/** A body's tools: those with a common form, and the hosted ones with their places among them. */
export function readTools(
  list: unknown,
  read: (tool: Fields) => Tool | undefined,
): { tools: Tool[]; hosted: unknown[]; places: number[] } {
  const found = { tools: [] as Tool[], hosted: [] as unknown[], places: [] as number[] };
  for (const [place, wire] of asList(list).entries()) {
    const tool = isRecord(wire) ? read(wire) : undefined;
    if (tool) found.tools.push(tool);
    else {
      found.hosted.push(wire);
      found.places.push(place);
    }
  }
  return found;
}

/** Puts what was taken out of a list back in its places. */
export function interleave(common: readonly unknown[], others: unknown, places: unknown): unknown[] {
  const list: unknown[] = [];
  let next = 0;
  for (const [at, other] of asList(others).entries()) {
    const place = Number(asList(places)[at] ?? Number.POSITIVE_INFINITY);
    while (list.length < place && next < common.length) list.push(common[next++]);
    list.push(other);
  }
  return list.concat(common.slice(next));
}

const storedKeys = /^(file_ids?|vector_store_ids|container(_id)?|file_?[sS]earch_?[sS]tore_?[nN]ames)$/;

/** The keys in a block or a hosted tool that name something kept at the provider. */
export function storedNames(value: unknown, label: string): string[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => {
    const isId = [inner].flat().some((id) => typeof id === "string");
    if (storedKeys.test(name) && isId) return [`${label}.${name}`];
    return /^(parameters|input_schema)$/.test(name) ? [] : storedNames(inner, label);
  });
}

/** A block's type, as a name for notes and errors. It never repeats what may be someone's text. */
export function typeName(block: unknown): string {
  const type = asString(asRecord(block).type) ?? "";
  return /^[\w.:-]{1,64}$/.test(type) ? type : "block";
}
