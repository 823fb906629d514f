/** What leads up to a value that may be a secret. */
export interface Lead {
  /** A `short` name for a password, such as "pass", is also a common word. */
  readonly name: "password" | "short" | "key" | "token";
  /**
   * A `setting` is `DB_PASSWORD=` or a tag, a `key` is any other assignment, `is` is a sentence's verb, and `near` is
   * a space or some further words.
   */
  readonly link: "setting" | "key" | "is" | "near";
  readonly isQuoted: boolean;
  readonly endsLine: boolean;
}

const standIn =
  /\$\{|^(?:\$\(|\$[A-Z_]+$|\$[a-z_]+$|\$\d$|[<{[=]|%[s(]|%\w+%$|[*•]+$|x+$|\.{3}|your[ _-]?|(?:string|null|none|true|false|redacted|hidden)$)/i;
const code =
  /^\(\w*[:),]|^[$*&]\w+(?:::|->|\()|^[a-z_][\w.]*[([<]|^[a-z_]+(?:\??\.[a-z_]\w*)+\W*$|^0x[\da-f]{1,8}$|^(?:u?int|float|sha|md|utf|base|argon|pbkdf)-?\d+[a-z]*$/i;
// A constant's or a field's own name, or a form's message.
const identifier =
  /^[A-Z]+(?:_[A-Z]+)+$|^(?:PASSWORD|Password)$|^\w*[a-z\d](?:Password|Token|Secret|Key)$|^[a-z\d-]+-(?:token|key)$/;
const message = /^(?:\p{L}+ )*[Pp]assword \p{L}|^\p{Lu}.*\p{L} [Pp]assword[.:!]?$/u;
const typeOrState =
  /^(?:\w*(?:pass|pwd|secret|str|text|char|field|input|value)\w*|bool(?:ean)?|bytes|number|object|unknown|undefined|required|optional|empty|blank|unchanged|changed|reset|expired|incorrect|invalid|wrong|enabled|disabled)$/i;

export function isStandIn(value: string): boolean {
  return standIn.test(value);
}

/** The weaker the lead, the more the value itself must look like a secret. */
export function isSecret(value: string, lead: Lead): boolean {
  const { name, link, isQuoted } = lead;
  if (isStandIn(value) || (!isQuoted && (value.length < 4 || code.test(value)))) return false;
  if ((link !== "setting" || isQuoted) && (identifier.test(value) || message.test(value))) return false;
  if (name === "key" || name === "token") return isKey(value, lead);
  if (link === "setting") return true;
  if (name === "short") return link !== "near" && looksLikePassword(value);
  if (link === "near") return looksLikePassword(value);
  if (isQuoted || /[\d@#$%^&+]|[!*]\w|[a-z]{3}[A-Z]\w*!/.test(value)) return true;
  // `password: swordfish` alone on its line is a password, and `password: string` is code.
  return link === "key" && lead.endsLine && /^[A-Za-z][a-z]{5,}$/.test(value) && !typeOrState.test(value);
}

function isKey(value: string, { name, link, isQuoted }: Lead): boolean {
  if (value.length < (link === "near" ? 20 : 8) || /\s|:\/\//.test(value)) return false;
  if ((/\d/.test(value) && /[a-z]/i.test(value)) || /(?:[a-z][A-Z].{0,3}){4}|[A-Za-z]=$/.test(value)) return true;
  // A token is also a word of a parser or a model.
  if (name === "token") return link === "setting" && value.length >= 16;
  return link === "setting" || (link === "key" && isQuoted && /^[a-z]+$/i.test(value));
}

function looksLikePassword(value: string): boolean {
  const isWordOrNumber = /^\d+-?[a-z]+$|^v?[\d.:-]+$|^\(|\/.*\/|%\d|\\/.test(value);
  return (
    /^[!-~\u00c0-\u024f\u0400-\u04ff]{6,}$/.test(value) && /\d|[a-z][@#$&!*]+[a-z]/i.test(value) && !isWordOrNumber
  );
}
