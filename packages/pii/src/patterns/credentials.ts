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
  "secret|token|(?:api|access|secret|private|account|auth|encryption|signing|master|subscription)[ _-]?key(?:_base)?|(?<!public|publishable|primary|foreign|sort|partition|cache)_key(?==\\w{0,12}\\d\\w{12})|密钥|令牌|APIキー|токен";
const name = `${passwordNames}|${keyNames}`;
const quote = String.raw`\\{0,3}["']`;
const emphasis = String.raw`(?:\*\*|</\w{1,6}>)?`;
const sign = String.raw`(?:${quote}\]?)?${emphasis}[ \t]{0,8}(?::=|=>|[:=])${emphasis}[ \t]{0,8}`;
const markup = String.raw`>(?<=<[\w:.-]{1,40}>)|</t[dh]>\s{0,8}<td>|${quote} value=`;
const verb = "is|was|ist|lautet|es|est|é|è|era|to|jest|är|er|adalah|là|ni|[-—]|это|هي|هو|है";
// "The password for the router is", "kata sandi saya adalah".
const link = String.raw`['’]s |(?: [\w'.@\u00c0-\u1fff-]{1,24}){0,4}?(?: (?:${verb}):? | ?: )| ?(?:[是为為はが]|[은는]|คือ)[: ]{0,2}`;
const leads = [
  `(?:${name})(?=(?<assigned>${sign}|${markup})|(?<spoken>${link})| |(?<=[${unspaced}]))`,
  "bearer(?=(?<header> ))",
  `authorization(?=(?<scheme>(?:${quote})?: (?:${quote})?(?:basic|token) ))`,
  "identified by(?=(?<statement> )')",
  String.raw`\b(?:mysql\w{0,5}|mariadb)(?=(?<flag>(?: [^\s|;&]{1,32}){0,6}? -p)[^\s-])`,
  String.raw`\b(?:(?:my|card|atm|sim|debit|bank) pin(?: code| number)?|cv[vc]2?)(?=(?<digits>(?: is|${quote})? ?[:=]? ?(?:${quote})?)\d)`,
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
const cardCode = /\d{3,8}(?![\w-]|[.,]\d)/y;
const shortName = /^(?:pass|pw|mdp|clave|parola)$/i;
const secretKey = new RegExp(`(?:${name}): $`, "i");

/** Whether a key, written as "db password: ", says that its value is a secret. */
export function namesSecret(key: string): boolean {
  return secretKey.test(key);
}

/** A place where a secret may begin, and what led there. */
interface Opening {
  readonly at: number;
  readonly leadName: string;
  readonly assigned?: string;
  readonly spoken?: string;
  /** The whole of a value whose place alone makes it a secret. */
  readonly shape?: RegExp;
}

/** Secrets known by what leads up to them: assignments, tags, sentences, authorization headers and passwords in URLs. */
export const credentials: Finder = {
  find(text, from, found) {
    let floor = from;
    for (const opening of openings(text, from - patternContext)) {
      const span = opening.at + longestQuote < floor ? undefined : valueAt(text, opening);
      if (!span || span[0] < floor) continue;
      found.push({ type: "secret", start: span[0], end: span[1] });
      floor = span[1];
    }
  },
  undecided(text, from) {
    for (const opening of openings(text, Math.max(from, text.length - 208) - patternContext)) {
      const { at } = opening;
      const isOpen = at + longestQuote >= from && execAt(openQuote, text, at) && !execAt(closerOf(opening), text, at);
      if (isOpen) return Math.max(at, from);
    }
    return text.length;
  },
};

function openings(text: string, from: number): Opening[] {
  const all: Opening[] = [];
  for (let match = execAt(lead, text, Math.max(0, from)); match; match = lead.exec(text)) {
    const { 0: leadName, groups: { assigned, spoken, login, flag, digits, header, scheme, statement } = {} } = match;
    const link = assigned ?? spoken ?? login ?? flag ?? digits ?? header ?? scheme ?? statement;
    const end = lead.lastIndex;
    // The very next word may be the secret, even if a verb follows later: "password Abc123 and the user is".
    if (text[end] === " " && (link === undefined || spoken)) all.push({ at: end + 1, leadName, spoken: " " });
    const at = end + (link?.length ?? 0);
    // The search ignores case, and "-P" gives a port.
    if (flag?.endsWith("P")) continue;
    const password = leadName === "://" ? urlPassword : flagPassword;
    const shape = digits !== undefined ? cardCode : (login ?? flag) !== undefined ? password : undefined;
    if (at - match.index <= longestLead) all.push({ at, leadName, assigned, spoken, shape });
  }
  return all.sort((a, b) => a.at - b.at);
}

function closerOf({ assigned }: Opening): RegExp {
  return assigned === ">" ? inTag : quoted;
}

function valueAt(text: string, opening: Opening): readonly [number, number] | undefined {
  const { at, shape } = opening;
  const spanOf = (start: number, value: string): readonly [number, number] => [start, start + value.length];
  if (shape) {
    const password = execAt(shape, text, at)?.[0];
    return password && !isStandIn(password) ? spanOf(at, password) : undefined;
  }
  const enclosed = execAt(closerOf(opening), text, at)?.groups;
  if (enclosed || closerOf(opening) === inTag) {
    const value = enclosed?.value ?? enclosed?.bracketed;
    const start = at + (enclosed?.quote ?? enclosed?.bracket ?? "").length;
    return value && isSecret(value, leadOf(opening, true, true)) ? spanOf(start, value) : undefined;
  }
  const start = at + (execAt(anyQuote, text, at)?.[0].length ?? 0);
  const sample = text.slice(start, start + judgedLength + 34);
  const judged = sample.slice(0, Math.min(judgedLength, execAt(bareEnd, sample, 0)?.index ?? 0));
  const endsLine = /^[\r\n]?$/.test(sample.charAt(judged.length));
  if (!isSecret(judged, leadOf(opening, false, endsLine))) return undefined;
  return [start, execAt(bareEnd, text, start)?.index ?? text.length];
}

function leadOf(opening: Opening, isQuoted: boolean, endsLine: boolean): Lead {
  return { name: kindOf(opening.leadName), link: linkOf(opening, endsLine), isQuoted, endsLine };
}

function kindOf(leadName: string): Lead["name"] {
  if (shortName.test(leadName)) return "short";
  if (passwordName.test(leadName)) return "password";
  return /secret|key|authorization/i.test(leadName) ? "key" : "token";
}

function linkOf({ leadName, assigned, spoken }: Opening, endsLine: boolean): Lead["link"] {
  if (spoken !== undefined) return spoken === " " || /\S +[^\s:]/.test(spoken) ? "near" : "is";
  const isUpperCase = /^[A-Z _-]+$/.test(leadName);
  if (
    /^authorization$/i.test(leadName) ||
    assigned === ">" ||
    (isUpperCase && (assigned === "=" || (assigned === ": " && endsLine)))
  )
    return "setting";
  return assigned?.includes("</t") ? "is" : "key";
}
