import { execAt, type Finder, patternContext } from "./finder.js";
import { unspaced } from "./words.js";

const passwordNames = [
  "pass(?:word|wd|phrase|code|wort)|pwd|_pass|kennwort|contrase[ñn]a|senha|palavra[ -]passe|mot de passe|wachtwoord",
  "has[łl]o|heslo|l[öo]senord|passord|adgangskode|salasana|jelszó|[şs]ifre(?:m|si|niz)?|parola(?:m|sı)?|kata[ _]?(?:sandi|laluan)",
  "m[ậa]t kh[ẩa]u|nenosiri|\\b(?:pass|pw|mdp|clave)|парол[ьяе]м?|κωδικός(?: πρόσβασης)?|密[码碼]|口令|パスワード|暗証番号|비밀 ?번호|암호",
  "كلمة (?:ال)?(?:مرور|سر)|رمز عبور|پاس ورڈ|पासवर्ड|পাসওয়ার্ড|รหัสผ่าน|סיסמה",
].join("|");
const keyNames =
  "secret|token|(?:api|access|secret|private|account|auth|encryption|signing|master|subscription)[ _-]?key(?:_base)?|密钥|令牌|APIキー|токен";
const name = `${passwordNames}|${keyNames}`;
const quote = String.raw`\\{0,3}["']`;
const emphasis = String.raw`(?:\*\*|</\w{1,6}>)?`;
const sign = String.raw`(?:${quote}\]?)?${emphasis}[ \t]{0,8}(?::=|=>|[:=])${emphasis}[ \t]{0,8}`;
const markup = String.raw`>(?<=<[\w:.-]{1,40}>)|</t[dh]>\s{0,8}<td>|${quote} value=`;
const verb = "is|was|ist|lautet|es|est|é|è|era|to|jest|är|er|adalah|là|ni|[-—]|это|هي|هو|है";
// "The password for the router is", "kata sandi saya adalah".
const link = String.raw`(?: [\p{L}\p{M}\d'.@-]{1,24}){0,4}?(?: (?:${verb}):? | ?: )| ?(?:[是为為はが]|[은는]|คือ)[: ]{0,2}| `;
const leads = [
  `(?:${name})(?=(?<assigned>${sign}|${markup})|(?<spoken>${link})|(?<=[${unspaced}]))`,
  "bearer(?=(?<header> ))",
  `authorization(?=(?<scheme>(?:${quote})?: (?:${quote})?(?:basic|token) ))`,
  "identified by(?=(?<statement> )')",
  String.raw`(?:://|curl.{0,60}? (?:-u|--user) ["']?)(?=(?<login>[\w.%+-]{0,64}:))`,
];
// Only the name is consumed, so that one lead never hides the next.
const lead = new RegExp(leads.join("|"), "giu");
const passwordName = new RegExp(`^(?:${passwordNames}|identified by)`, "iu");
const quoted = /(\\{0,3}["'`])((?!\1)[^\r\n]{1,200}?)(?<!\\)\1|([“「«])([^\r\n]{1,200}?)[”」»]/y;
const inTag = /([^<\r\n]{1,200})<\//y;
const openQuote = /(?:\\{0,3}["'`“「«]|(?<=>))[^\r\n]{0,204}$/y;
const anyQuote = /\\{0,3}["'`“「«]/y;
const bareCharacter = String.raw`[^\s"'\x60，！،।${unspaced}]`;
const judgedLength = 64;
const longestQuote = 4;
const longestLead = 100;
// A comma, semicolon or ampersand may be part of a password, unless the next parameter follows it.
const bareEnd = new RegExp(
  String.raw`(?:[.,;)}]|\\+(?=["']))?(?!${bareCharacter})|[,;&][\w-]{1,32}[=:]|</|\)?\]\(`,
  "g",
);
const urlPassword = new RegExp(String.raw`[^\s/"${unspaced}]{1,128}(?=@[\w[])`, "y");
const flagPassword = new RegExp(`${bareCharacter}{1,128}`, "y");
const standIn =
  /\$\{|^(?:\$\(|\$[A-Z_]+$|\$[a-z_]+$|\$\d$|[<{[=]|%[s(]|%\w+%$|[*•]+$|x+$|\.{3}|your[ _-]?|(?:string|null|none|true|false|redacted|hidden)$)/i;
const code =
  /^\(\w*[:),]|^[a-z_][\w.]*[([<]|^[a-z_]+(?:\??\.[a-z_]\w*)+\W*$|^0x[\da-f]{1,8}$|^(?:u?int|float|sha|md|utf|base|argon|pbkdf)-?\d+[a-z]*$/i;

/** Secrets known by what leads up to them: assignments, tags, sentences, authorization headers and passwords in URLs. */
export const credentials: Finder = {
  find(text, from, found) {
    let floor = from;
    for (let match = execAt(lead, text, Math.max(0, from - patternContext)); match; match = lead.exec(text)) {
      const at = valueStart(match);
      const span = at + longestQuote < floor || at - match.index > longestLead ? undefined : valueAt(text, at, match);
      if (!span || span[0] < floor) continue;
      found.push({ type: "secret", start: span[0], end: span[1] });
      floor = span[1];
    }
  },
  undecided(text, from) {
    const earliest = Math.max(0, from - patternContext, text.length - 208 - patternContext);
    for (let match = execAt(lead, text, earliest); match; match = lead.exec(text)) {
      const at = valueStart(match);
      const isOpen = at + longestQuote >= from && execAt(openQuote, text, at) && !execAt(closerOf(match), text, at);
      if (isOpen) return Math.max(at, from);
    }
    return text.length;
  },
};

function valueStart(match: RegExpExecArray): number {
  return match.index + match[0].length + (match.slice(1).find((link) => link !== undefined)?.length ?? 0);
}

function closerOf(match: RegExpExecArray): RegExp {
  return match.groups?.assigned === ">" ? inTag : quoted;
}

function valueAt(text: string, at: number, match: RegExpExecArray): readonly [number, number] | undefined {
  if (match.groups?.login !== undefined) {
    const password = execAt(match[0] === "://" ? urlPassword : flagPassword, text, at)?.[0];
    return password && !standIn.test(password) ? [at, at + password.length] : undefined;
  }
  if (closerOf(match) === inTag) {
    const value = execAt(inTag, text, at)?.[1];
    return value && !standIn.test(value) && isSecret(value, match, false) ? [at, at + value.length] : undefined;
  }
  const inQuotes = execAt(quoted, text, at);
  if (inQuotes) {
    const value = inQuotes[2] ?? inQuotes[4] ?? "";
    const start = at + (inQuotes[1] ?? inQuotes[3] ?? "").length;
    return !standIn.test(value) && isSecret(value, match, true) ? [start, start + value.length] : undefined;
  }
  const start = at + (execAt(anyQuote, text, at)?.[0].length ?? 0);
  const sample = text.slice(start, start + judgedLength + 34);
  const opening = sample.slice(0, Math.min(judgedLength, execAt(bareEnd, sample, 0)?.index ?? 0));
  if (opening.length < 4 || standIn.test(opening) || code.test(opening) || !isSecret(opening, match, false))
    return undefined;
  return [start, execAt(bareEnd, text, start)?.index ?? text.length];
}

/** The weaker the lead, the more the value itself must look like a secret. */
function isSecret(value: string, match: RegExpExecArray, isQuoted: boolean): boolean {
  const { 0: leadName, groups: { assigned, spoken } = {} } = match;
  // `DB_PASSWORD=word` is a setting, while `password: string` and `password=password` are code.
  const isUpperCase = /[A-Z]/.test(leadName) && leadName === leadName.toUpperCase();
  const isSetting = assigned === ">" || (isUpperCase && /^(?:=|: )$/.test(assigned ?? ""));
  if (isName(value) && (isQuoted || assigned !== "=")) return false;
  if (!passwordName.test(leadName)) {
    if (spoken !== undefined && !/^ (?:is|was):? $/.test(spoken)) return looksRandom(value) && value.length >= 20;
    return (
      looksRandom(value) ||
      (isSetting && /^\S{8,}$/.test(value) && (/secret|key/i.test(leadName) || value.length >= 16))
    );
  }
  const isShortName = /^(?:pass|pw|mdp|clave|parola)$/i.test(leadName);
  if (spoken === " " || (isShortName && spoken !== undefined) || (spoken && /\S +\S/.test(spoken))) {
    return looksLikePassword(value) && (/[a-z]/i.test(value) || (!isShortName && spoken !== " "));
  }
  if (isShortName && /^\d+$/.test(value) && !isQuoted && !isSetting) return false;
  if (isShortName)
    return /\S{4}/.test(value) && !value.includes(" ") && (isSetting || isQuoted || looksLikePassword(value));
  return isQuoted || isSetting || /[\d@#$%^&+]|[!*]\w|[a-z]{3}[A-Z]\w*!/.test(value);
}

/** A constant's name, or a field's label or message, as in `password: "Password is required"`. */
function isName(value: string): boolean {
  return /^[A-Z]+(?:_[A-Z]+)+$|^(?:PASSWORD|Password)$|^(?:\p{L}+ )*[Pp]assword \p{L}|\p{L} [Pp]assword[.:!]?$(?<=^\p{Lu}.*)/u.test(
    value,
  );
}

function looksLikePassword(value: string): boolean {
  return (
    /^[!-~\u00c0-\u024f\u0400-\u04ff]{6,}$/.test(value) &&
    /\d|[a-z][@#$&!*]+[a-z]/i.test(value) &&
    !/^\d+-?[a-z]+$|^[\d.:-]*[.:-]\d+$|\/.*\/|%\d/.test(value)
  );
}

function looksRandom(value: string): boolean {
  if (value.length < 8 || value.includes(" ") || value.includes("://")) return false;
  return (/\d/.test(value) && /[a-z]/i.test(value)) || /(?:[a-z][A-Z].{0,3}){4}|[A-Za-z]=$/.test(value);
}
