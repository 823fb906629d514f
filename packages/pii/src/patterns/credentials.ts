import { execAt, type Finder, patternContext } from "./finder.js";
import { unspaced } from "./words.js";

const names =
  "pass(?:word|wd|phrase|code|wort)|pwd|_pass|secret|token|(?:api|access|secret|private|account)[ _-]?key(?:_base)?";
// Only the name is consumed, so that one lead never hides the next.
const lead = new RegExp(
  String.raw`(?:${names})(?=(["']? {0,8}(?::=|=>|[:=]) {0,8}| (?:is|was):? ))|bearer(?=( ))|authorization(?=("?: "?(?:basic|token) ))|://(?=([\w.%+-]{0,64}:))`,
  "gi",
);
const quoted = /"[^"\r\n]{1,200}"|'[^'\r\n]{1,200}'|`[^`\r\n]{1,200}`/y;
const openQuote = /(?:"[^"\r\n]{0,200}|'[^'\r\n]{0,200}|`[^`\r\n]{0,200})$/y;
const bareCharacter = String.raw`[^\s"'\x60${unspaced}]`;
const judgedLength = 64;
// A comma, semicolon or ampersand may be part of a password, unless the next parameter follows it.
const bareEnd = new RegExp(String.raw`[.,;)}]?(?!${bareCharacter})|[,;&][\w-]{1,32}[=:]`, "g");
const urlPassword = new RegExp(String.raw`[^\s/"${unspaced}]{1,128}(?=@[\w[])`, "y");
const standIn = /^(?:\$[{(]|\$[A-Z_]+$|\$[a-z_]+$|[<{[=]|%[s(]|\*+$|x+$|\.{3}|your[ _-])/i;
const code = /^[a-z_][\w.]*[([<]|^[a-z_]+(?:\.[a-z_]\w*)+\W*$/i;

/** Secrets known by what leads up to them: assignments, authorization headers and passwords in URLs. */
export const credentials: Finder = {
  types: ["secret"],
  find(text, from, found) {
    let floor = from;
    for (let match = execAt(lead, text, Math.max(0, from - patternContext)); match; match = lead.exec(text)) {
      const at = valueStart(match);
      // A quoted value begins one character later.
      const span = at + 1 < floor ? undefined : valueAt(text, at, match);
      if (!span || span[0] < floor) continue;
      found.push({ type: "secret", start: span[0], end: span[1] });
      floor = span[1];
    }
  },
  undecided(text, from) {
    const earliest = Math.max(0, from - patternContext, text.length - 202 - patternContext);
    for (let match = execAt(lead, text, earliest); match; match = lead.exec(text)) {
      const at = valueStart(match);
      if (at + 1 >= from && execAt(openQuote, text, at)) return Math.max(at, from);
    }
    return text.length;
  },
};

function valueStart(match: RegExpExecArray): number {
  return match.index + match[0].length + (match[1] ?? match[2] ?? match[3] ?? match[4] ?? "").length;
}

function valueAt(text: string, at: number, match: RegExpExecArray): readonly [number, number] | undefined {
  if (match[4] !== undefined) {
    const password = execAt(urlPassword, text, at)?.[0];
    return password && !standIn.test(password) ? [at, at + password.length] : undefined;
  }
  const isPassword = /^_?p(?:ass|wd)/i.test(match[0]);
  const inQuotes = execAt(quoted, text, at)?.[0].slice(1, -1);
  if (inQuotes !== undefined) {
    const isSecret = !standIn.test(inQuotes) && (isPassword || looksRandom(inQuotes));
    return isSecret ? [at + 1, at + 1 + inQuotes.length] : undefined;
  }
  const start = /["'`]/.test(text.charAt(at)) ? at + 1 : at;
  const sample = text.slice(start, start + judgedLength + 34);
  const opening = sample.slice(0, Math.min(judgedLength, execAt(bareEnd, sample, 0)?.index ?? 0));
  if (opening.length < 4 || standIn.test(opening) || code.test(opening)) return undefined;
  // `DB_PASSWORD=word` is a setting, while `password: string` and `password=password` are code.
  const isSetting = match[1] === "=" && match[0] === match[0].toUpperCase();
  if (!(isPassword ? isSetting || /[\d@#$%^&+]|[!*]\w/.test(opening) : looksRandom(opening))) return undefined;
  return [start, execAt(bareEnd, text, start)?.index ?? text.length];
}

function looksRandom(value: string): boolean {
  if (value.length < 8 || value.includes(" ")) return false;
  return (/\d/.test(value) && /[a-z]/i.test(value)) || /(?:[a-z][A-Z].{0,3}){4}|[A-Za-z]=$/.test(value);
}
