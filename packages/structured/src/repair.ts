import { jsonrepair } from "jsonrepair";
import { maxRepairLength } from "./limits.js";
import { decodeString, nextToken } from "./tokens.js";

const standIn = /"#(\d+)"/g;

/**
 * Makes strict JSON of one closed structure that `scanStructure` found no fault in, or gives up past the size limit.
 * jsonrepair guesses where a string ends from what it holds, so it sees only numbered stand-ins for the strings.
 */
export function repair(json: string): string | undefined {
  const strings: string[] = [];
  let skeleton = "";
  for (let token = nextToken(json, 0); token; token = nextToken(json, token.end)) {
    if (token.kind === "string") {
      skeleton += `"#${strings.length}" `;
      strings.push(json.slice(token.start + 1, token.end - 1));
    } else skeleton += json.slice(token.start, token.end) + (token.kind === "word" ? " " : "");
    if (skeleton.length > maxRepairLength) return undefined;
  }
  if (hasUnsureEscapes(strings)) return undefined;
  try {
    return jsonrepair(skeleton).replace(standIn, (_, at) => JSON.stringify(decodeString(strings[Number(at)] ?? "")));
  } catch {
    return undefined;
  }
}

/**
 * A backslash that begins no escape, as in "d:\work", shows that the model did not double its backslashes. Its "\new"
 * may then be a folder or a line break, and only the model knows which.
 */
function hasUnsureEscapes(strings: readonly string[]): boolean {
  const escaped = strings.flatMap((text) => text.match(/\\(?:u[\da-fA-F]{4}|[^"'“”])/g) ?? []);
  const known = escaped.filter((sequence) => /^\\(u.{4}|[bfnrt/\\])$/.test(sequence));
  return known.length > 0 && known.length < escaped.length;
}
