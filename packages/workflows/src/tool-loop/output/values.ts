import type { MediaPart, Message, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { imageIn, isMediaPart } from "./images.js";

export type Content = Message["content"];

export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function isError(value: unknown): value is Error {
  return value instanceof Error || tagOf(value) === "Error";
}

/** A string as it is, parts as they are, and anything else as JSON. With `findsImages`, images in it become parts. */
export function contentOfValue(value: unknown, findsImages: boolean): Content {
  if (value === undefined) return "Done.";
  const parts = Array.isArray(value) ? value : [value];
  if (parts.some(isMediaPart) && parts.every((part) => isMediaPart(part) || isTextPart(part))) return parts;
  const image = findsImages ? imageIn(value) : undefined;
  if (image) return [image];
  if (typeof value === "string") return value;
  try {
    return asJson(value, findsImages);
  } catch {
    // Showing each object only once ends a cycle, and takes linear time however dense the graph.
    return asJson(value, findsImages, new WeakSet());
  }
}

function isTextPart(value: unknown): value is Part {
  return isRecord(value) && value.type === "text" && typeof value.text === "string";
}

function asJson(root: unknown, findsImages: boolean, seen?: WeakSet<object>): Content {
  const images: MediaPart[] = [];
  function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
    // By now a Buffer's `toJSON` has made it a list of numbers.
    const isBuffer = isRecord(value) && value.type === "Buffer";
    const image = findsImages ? imageIn(isBuffer ? this[key] : value) : undefined;
    if (image) return `[Image ${images.push(image)}]`;
    if (typeof value !== "object" || value === null) return spellOutScalar(value);
    if (seen?.has(value)) return "[Repeated or circular]";
    seen?.add(value);
    return spellOutObject(value);
  }
  const text = JSON.stringify(root, replace) ?? "Done.";
  return images.length > 0 ? [{ type: "text", text }, ...images] : text;
}

/** Left alone, a bigint throws, and NaN reads as null. */
function spellOutScalar(value: unknown): unknown {
  return typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

/** Left alone, each of these reads as "{}". */
function spellOutObject(value: object): unknown {
  if (isError(value)) return { ...value, name: value.name, message: value.message };
  const tag = tagOf(value);
  if (["Map", "Set", "Headers", "URLSearchParams"].includes(tag)) return Array.from(value as Iterable<unknown>); // by its tag
  if (tag === "RegExp") return String(value);
  if (["Array", "String", "Number", "Boolean"].includes(tag) || ArrayBuffer.isView(value)) return value;
  // A class may keep all that it has in private fields.
  const kind = tag === "Object" ? (Object.getPrototypeOf(value)?.constructor?.name ?? tag) : tag;
  return kind === "Object" || Object.keys(value).length > 0 ? value : `[${kind}, not read]`;
}
