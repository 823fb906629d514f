/** What nearby words say that a number is. `other` is a number that is nobody's personal data. */
export type Cue = "card" | "ssn" | "national-id" | "iban" | "phone" | "other";

const cueWords: readonly (readonly [Cue, string])[] = [
  [
    "card",
    "(?<!(?:id|identity|gift|sim) )cards?|cc|ccn|visa|mastercard|amex|maestro|debit|tarjeta|carte|cartão|kreditkarte",
  ],
  ["ssn", "ssns?|ss(?= ?#)|social security|itin"],
  [
    "national-id",
    "passports?|pasaporte|passeport|reisepass|nhs|nino|national (?:insurance|id|identity)|social insurance|" +
      "sin(?= ?[:#\\d]| is| n[ou])|aadhaa?r|cpf|dni|nie(?= ?[:xyz])|nif|bsn|pesel|personnummer|steuer-?id|tfn|nric|curp|" +
      "tax (?:id|file|identification)|taxpayer|id card|identity (?:card|number)|medicare|driv(?:er['’]?s?|ing) licen[cs]e",
  ],
  ["iban", "iban"],
  [
    "phone",
    "(?:tele|cell)?phones?|phoned|tel|ph|mob|mobile|cell|fax|landline|hotline|pager|(?<!(?:api|function|tool|method|system) |\\.)call(?:s|ed|ing|back)?(?!\\()|dial(?:l?ed)?|" +
      "ring|text(?:ed)?|sms|whatsapp|voicemail|reach(?:ed|able)?(?= (?:me|us|him|her|them|at|on))|contact(?:ed)?|" +
      "(?:my|his|her|their|our|your|this|new|home|work|office) number|(?:home|work|office|desk|direct)(?= ?:)|" +
      "message (?:me|us)|" +
      "tel[eé]fon[oe]?|t[eé]l[eé]phone|tél|m[oó]vil|celular|handy",
  ],
  [
    "other",
    "orders?|invoices?|inv|tracking|ticket|case|ref|reference|serial|sku|isbn|ean|upc|imei|part|model|po|batch|lot|" +
      "version|build|timestamp|transaction|confirmation|receipt|claim|policy|docket|total|amount|balance|price|ndc|id",
  ],
];

const anyCue = new RegExp(
  `(?<![a-zà-ÿ])(?:${cueWords.map(([, words]) => `(${words})`).join("|")})(?![a-zà-ÿ])|(电话|手机|電話|携帯|전화)`,
  "g",
);
const cueReach = 64;
// "Order 123" names the number; in "order it from 123" the word is only nearby.
const labelGap = /^(?:[\s:#=."'*_-]|numbers?|num|no|id|code|is|was|of|1[03]){0,10}$/;
const sentenceEnd = /[a-z]{4}[.!] /;

/** The nearest cue before `start`. */
export function cueBefore(text: string, start: number): Cue | undefined {
  const windowStart = Math.max(0, start - cueReach);
  const before = text
    .slice(windowStart, start)
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase();
  let nearest: Cue | undefined;
  anyCue.lastIndex = windowStart > 0 ? 1 : 0;
  for (let match = anyCue.exec(before); match; match = anyCue.exec(before)) {
    const cue = cueWords[match.indexOf(match[0], 1) - 1]?.[0] ?? "phone";
    const gap = before.slice(anyCue.lastIndex);
    if (cue !== "other") nearest = sentenceEnd.test(gap) ? undefined : cue;
    else if (match[0] === "id") {
      // A "contact id" is no phone number, but a "patient id" may well be a social security number.
      if (nearest === "phone" || nearest === "card") nearest = undefined;
    } else if (labelGap.test(gap)) nearest = cue;
  }
  return nearest;
}
