import type { Part } from "@llayer/core";
import { partsOf, rewriteJsonText, textOf } from "@llayer/core/kit";

/** All that can be read in a message or a reply: its text, its reasoning, and its tool calls with escapes undone. */
export function readableText(content: string | readonly Part[]): string {
  const parts = partsOf(content);
  const others = parts.map((part) => {
    if (part.type === "reasoning") return part.text;
    return part.type === "tool-call" ? `${part.name}(${literalsOf(part.arguments).join(", ")})` : "";
  });
  return [textOf(parts), ...others].filter((text) => text !== "").join("\n");
}

function literalsOf(json: string): string[] {
  const literals: string[] = [];
  rewriteJsonText(json, (text) => {
    literals.push(text);
    return text;
  });
  return literals;
}
