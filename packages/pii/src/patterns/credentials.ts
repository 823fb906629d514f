import { execAt, type Finder, patternContext } from "./finder.js";
import { isSecret, isStandIn, type Lead } from "./secret-values.js";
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
const link = String.raw`(?: [\w'.@\u00c0-\u1fff-]{1,24}){0,4}?(?: (?:${verb}):? | ?: )| ?(?:[是为為はが]|[은는]|คือ)[: ]{0,2}| `;
const leads = [
  `(?:${name})(?=(?<assigned>${sign}|${markup})|(?<spoken>${link})|(?<=[${unspaced}]))`,
  "bearer(?=(?<header> ))",
  `authorization(?=(?<scheme>(?:${quote})?: (?:${quote})?(?:basic|token) ))`,
  "identified by(?=(?<statement> )')",
  String.raw`(?:://|curl.{0,60}? (?:-u|--user) ["']?)(?=(?<login>[\w.%+-]{0,64}:))`,
];
// Only the name is consumed, so that one lead never hides the next.
const lead = new RegExp(leads.join("|"), "gi");
const passwordName = new RegExp(`^(?:${passwordNames}|identified by)`, "i");
const quoted =
  /(?<quote>\\{0,3}["'`])(?<value>(?!\1)[^\r\n]{1,200}?)(?<!\\)\1|(?<bracket>[“「«])(?<bracketed>[^\r\n]{1,200}?)[”」»]/y;
const inTag = /(?<value>[^<\r\n]{1,200})<\//y;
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
const shortName = /^(?:pass|pw|mdp|clave|parola)$/i;
const secretKey = new RegExp(`(?:${name}): $`, "i");

/** Whether a key, written as "db password: ", says that its value is a secret. */
export function namesSecret(key: string): boolean {
  return secretKey.test(key);
}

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
  const spanOf = (start: number, value: string): readonly [number, number] => [start, start + value.length];
  if (match.groups?.login !== undefined) {
    const password = execAt(match[0] === "://" ? urlPassword : flagPassword, text, at)?.[0];
    return password && !isStandIn(password) ? spanOf(at, password) : undefined;
  }
  const enclosed = execAt(closerOf(match), text, at)?.groups;
  if (enclosed || closerOf(match) === inTag) {
    const value = enclosed?.value ?? enclosed?.bracketed;
    const start = at + (enclosed?.quote ?? enclosed?.bracket ?? "").length;
    return value && isSecret(value, leadOf(match, true, true)) ? spanOf(start, value) : undefined;
  }
  const start = at + (execAt(anyQuote, text, at)?.[0].length ?? 0);
  const sample = text.slice(start, start + judgedLength + 34);
  const opening = sample.slice(0, Math.min(judgedLength, execAt(bareEnd, sample, 0)?.index ?? 0));
  const endsLine = /^[\r\n]?$/.test(sample.charAt(opening.length));
  if (!isSecret(opening, leadOf(match, false, endsLine))) return undefined;
  return [start, execAt(bareEnd, text, start)?.index ?? text.length];
}

function leadOf(match: RegExpExecArray, isQuoted: boolean, endsLine: boolean): Lead {
  return { name: kindOf(match[0]), link: linkOf(match, endsLine), isQuoted, endsLine };
}

function kindOf(leadName: string): Lead["name"] {
  if (shortName.test(leadName)) return "short";
  if (passwordName.test(leadName)) return "password";
  return /secret|key/i.test(leadName) ? "key" : "token";
}

function linkOf({ 0: leadName, groups: { assigned, spoken } = {} }: RegExpExecArray, endsLine: boolean): Lead["link"] {
  if (spoken !== undefined) return spoken === " " || /\S +[^\s:]/.test(spoken) ? "near" : "is";
  const isUpperCase = /^[A-Z _-]+$/.test(leadName);
  if (assigned === ">" || (isUpperCase && (assigned === "=" || (assigned === ": " && endsLine)))) return "setting";
  return assigned?.includes("</t") ? "is" : "key";
}
