import { isCompletion, isRecord } from "@llayer/core/kit";
import { isBlank } from "./storable.js";

const version = 1;

export interface Entry {
  /** Milliseconds since the epoch. After it, the answer is stale. */
  readonly freshUntil: number;
  readonly result: unknown;
}

export function encodeEntry(snapshot: string, isChat: boolean, freshUntil: number): string {
  return `{"version":${version},"freshUntil":${freshUntil},"chat":${isChat},"result":${snapshot}}`;
}

/** Gives `undefined` for anything but a sound entry of this version. */
export function decodeEntry(text: unknown): Entry | undefined {
  if (typeof text !== "string") return undefined;
  try {
    const entry: unknown = JSON.parse(text);
    if (!isRecord(entry) || entry.version !== version) return undefined;
    const { freshUntil, chat, result } = entry;
    const isSound = chat === false ? result !== undefined : isSoundCompletion(result);
    return isSound && !isBlank(result) && typeof freshUntil === "number" ? { freshUntil, result } : undefined;
  } catch {
    return undefined;
  }
}

function isSoundCompletion(result: unknown): boolean {
  if (!isCompletion(result) || !Array.isArray(result.toolCalls)) return false;
  return result.parts.map((part) => (part.type === "text" ? part.text : "")).join("") === result.text;
}
