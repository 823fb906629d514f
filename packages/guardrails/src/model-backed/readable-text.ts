import type { Part } from "@llayer/core";
import { otherTextsOf, partsOf, rewriteJsonText, textOf } from "@llayer/core/kit";

/** All that can be read in a message or a reply: text, reasoning, tool calls with escapes undone, and remainders. */
export function readableText(content: string | readonly Part[]): string {
  const parts = partsOf(content);
  const others = parts.map((part) => {
    if (part.type === "reasoning") return part.text;
    return part.type === "tool-call" ? `${part.name}(${literalsOf(part.arguments).join(", ")})` : "";
  });
  return [textOf(parts), ...others, ...otherTextsOf({ role: "user", content })]
    .filter((text) => text !== "")
    .join("\n");
}

function literalsOf(json: string): string[] {
  const literals: string[] = [];
  rewriteJsonText(json, (text) => {
    literals.push(text);
    return text;
  });
  return literals;
}
