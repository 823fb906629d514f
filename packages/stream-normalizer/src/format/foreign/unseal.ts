import type { Part, ToolCall } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import type { SealEntry } from "./seal.js";

/** Rebuilds an assistant turn as the provider gave it. Where the client changed text or calls, the client wins. */
export function unseal(shown: readonly Part[], entries: readonly SealEntry[]): readonly Part[] {
  if (entries.length === 0) return shown;
  const text = textOf(shown);
  const isSameText =
    text.length === entries.reduce((sum, entry) => sum + (entry.type === "text" ? entry.length : 0), 0);
  const cache = shown.find((part) => part.type === "text" && part.cache)?.cache;
  const calls = new Map<string, ToolCall>();
  for (const part of shown) if (part.type === "tool-call") calls.set(part.id, part);

  const placed = new Set<Part>();
  const parts: Part[] = [];
  const place = (part: Part, opaque?: Part["opaque"]): void => {
    if (!placed.has(part)) parts.push(opaque ? { ...part, opaque } : part);
    placed.add(part);
  };
  let editedText = isSameText ? [] : shown.filter((part) => part.type === "text");
  let at = 0;
  for (const entry of entries) {
    if (entry.type === "reasoning") {
      place({ type: "reasoning", text: entry.text }, entry.opaque);
      continue;
    }
    for (const part of editedText) place(part);
    editedText = [];
    if (entry.type === "tool-call") {
      const call = calls.get(entry.id);
      if (call) place(call, entry.opaque);
    } else if (isSameText) {
      const slice = text.slice(at, at + entry.length);
      at += entry.length;
      const isLast = slice !== "" && at === text.length;
      place({ type: "text", text: slice, ...(isLast && cache && { cache }) }, entry.opaque);
    }
  }
  for (const part of shown) if (part.type !== "reasoning" && !(part.type === "text" && isSameText)) place(part);
  return parts;
}
