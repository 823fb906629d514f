import { refuseRequest } from "@llayer/stream-normalizer/format";

export interface ShapeLimits {
  readonly maxDepth: number;
  readonly maxValues: number;
}

/** Bounds nesting and the number of values before parsing, since both cost far more than their bytes. */
export function checkJsonShape(text: string, { maxDepth, maxValues }: ShapeLimits): void {
  let depth = 0;
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = endOfString(text, at);
    else if (character === "]" || character === "}") depth--;
    else if (character === "," || character === "[" || character === "{") {
      if (character !== "," && ++depth > maxDepth) {
        refuseRequest(400, "too_deep", `The body is nested more than ${maxDepth} levels deep.`);
      }
      if (++values > maxValues) refuseRequest(413, "request_too_large", `The body has more than ${maxValues} values.`);
    }
  }
}

function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return text.length;
}
