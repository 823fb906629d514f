import { isJsonObject } from "./fields.js";

const maxMendedLength = 2 ** 20;
const fence = /^```(?:json)?|```$/g;
// Strings come first, so that nothing inside one is taken for syntax. One that never ends takes the rest.
const token =
  /"[^"\\]*(?:\\[\s\S][^"\\]*)*["\\]?|'[^'\\]*(?:\\[\s\S][^'\\]*)*['\\]?|[A-Za-z_$][\w$]*(\s*:)?|,\s*[}\]]?|[{}]/g;
const pythonWords = new Map(Object.entries({ True: "true", False: "false", None: "null" }));

/**
 * A tool call's arguments as the JSON of an object, or `undefined`. Only slips with one reading are mended, and the
 * text of each value is kept: nothing is closed, no escape is guessed, and no number is parsed.
 */
export function mendArguments(text: string): string | undefined {
  if (isJsonObject(text)) return text;
  const bare = text.trim().replace(fence, "").trim();
  if (bare === "" || bare === "null") return "{}";
  if (bare.length > maxMendedLength) return undefined;
  if (bare.startsWith('"')) return unquoted(bare);
  // Hosts send an empty object before or after the real one, or the real one twice.
  const objects = new Set(strictObjects(bare));
  if (objects.size > 1) objects.delete("{}");
  const [only = ""] = objects;
  return objects.size === 1 && isJsonObject(only) ? only : undefined;
}

/** Arguments that were written as JSON twice. */
function unquoted(text: string): string | undefined {
  try {
    const inner: string = JSON.parse(text);
    return isJsonObject(inner) ? inner : undefined;
  } catch {
    return undefined;
  }
}

/** Respells the text as strict JSON, and cuts it after each outermost object. */
function strictObjects(text: string): string[] {
  const objects: string[] = [];
  let current = "";
  let copied = 0;
  let depth = 0;
  for (const { 0: found, 1: colon, index } of text.matchAll(token)) {
    current += text.slice(copied, index) + respelt(found, colon);
    copied = index + found.length;
    if (found === "{") depth++;
    if (!/^(,\s*)?\}$/.test(found) || --depth > 0) continue;
    objects.push(current.trim());
    current = "";
  }
  const rest = current + text.slice(copied);
  return rest === "" ? objects : [...objects, rest];
}

function respelt(found: string, colon: string | undefined): string {
  if (found[0] === '"') return withEscapedControls(found);
  if (found[0] === "'") {
    const inner = found.slice(1, -1).replace(/\\[\s\S]|"/g, (each) => ({ "\\'": "'", '"': '\\"' })[each] ?? each);
    return found.length > 1 && found.endsWith("'") ? withEscapedControls(`"${inner}"`) : found;
  }
  if (found[0] === ",") return /[}\]]$/.test(found) ? found.slice(1) : found;
  return colon ? `"${found.slice(0, -colon.length)}":` : (pythonWords.get(found) ?? found);
}

/** A raw line break or tab. After a backslash it is left, and the text is then refused. */
function withEscapedControls(quoted: string): string {
  return quoted.replace(/\\[\s\S]|[\n\r\t]/g, (each) => (each.length > 1 ? each : JSON.stringify(each).slice(1, -1)));
}
