import type { Part } from "@llayer/core";
import { canonicalJson, isRecord } from "@llayer/core/kit";
import { imageIn } from "../output/images.js";

/** A tool's result as text, or as parts where it has an image. It throws for one that the server marks `isError`. */
export function contentOf(result: unknown): string | Part[] {
  const { content, structuredContent, isError } = isRecord(result) ? result : {};
  const parts = (Array.isArray(content) ? content : []).filter(isRecord).map(partOf);
  // Servers should repeat structured content as text, but need not.
  if (structuredContent !== undefined && !parts.some((part) => repeats(part, structuredContent))) {
    parts.push(textPart(JSON.stringify(structuredContent)));
  }
  const text = parts.flatMap((part) => (part.type === "text" ? part.text : [])).join("\n");
  if (isError === true) throw new Error(text);
  return parts.some(({ type }) => type !== "text") ? parts : text || "Done.";
}

function repeats(part: Part, value: unknown): boolean {
  try {
    return part.type === "text" && canonicalJson(JSON.parse(part.text)) === canonicalJson(value);
  } catch {
    return false; // prose
  }
}

function partOf(block: Record<string, unknown>): Part {
  const { type, text, resource, uri, name, description, mimeType } = block;
  if (type === "text") return textPart(String(text));
  if (type === "resource_link") return textPart(JSON.stringify({ link: uri, name, description }));
  if (!isRecord(resource)) return imageIn(block) ?? leftOut(mimeType ?? type);
  if (typeof resource.text === "string") return textPart(`${resource.uri}:\n${resource.text}`);
  return imageIn({ type: "image", data: resource.blob, mimeType: resource.mimeType }) ?? leftOut(resource.uri);
}

function textPart(text: string): Part {
  return { type: "text", text };
}

function leftOut(what: unknown): Part {
  return textPart(`[Content that cannot be shown: ${what}]`);
}
