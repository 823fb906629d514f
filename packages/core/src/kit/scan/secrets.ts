import type { Span } from "./scanner.js";

// Each is a prefix and the shortest body. The rest is read by a plain loop, which needs no stack however long it is.
const formats = [
  String.raw`sk-(?=[\w-]{0,60}[A-Z\d])[\w-]{20}`, // OpenAI, Anthropic, OpenRouter
  String.raw`(?:[sr]k_(?:live|test)|whsec)_\w{16}`, // Stripe
  String.raw`(?:gh[pousr]|github_pat|gsk|hf|r8|npm|shp(?:at|ss|ca)|dop_v1|lin_api|sbp)_(?=\w{0,30}[A-Z\d])\w{28}`,
  String.raw`(?:glpat|xai|pplx|pypi|GOCSPX|xox[abeprs]|xapp)-(?=[\w-]{0,30}[A-Z\d])[\w-]{20}`,
  String.raw`(?:AKIA|ASIA)[A-Z\d]{16}\b`, // AWS
  String.raw`AIza[\w-]{35}|ya29\.[\w-]{20}`, // Google
  String.raw`SG\.[\w-]{16,32}\.[\w-]{16}`, // SendGrid
  String.raw`(?:ABSK|bedrock-api-key-)[A-Za-z\d+/]{40}[A-Za-z\d+/]*={0,2}`, // Bedrock: long-term and short-term, in base64
  String.raw`(?:nvapi|csk)-(?=[\w-]{0,40}[A-Z\d])[\w-]{32}`, // NVIDIA, Cerebras
  String.raw`(?:pcsk|pckey|lsv2_[ps][tk]|sb_secret|ntn)_(?=[\w-]{0,40}[A-Z\d])[\w-]{28}`, // Pinecone, LangSmith, Supabase, Notion
  String.raw`(?:secret_(?=[a-z]{0,42}[A-Z\d])[A-Za-z\d]{43}|ls__[a-f\d]{32})\b`, // Notion and LangSmith, as they were
  String.raw`(?:dapi|dsapi|dkea|dskea|dose)[a-f\d]{32}`, // Databricks
  String.raw`(?:bot)?\d{6,12}:(?=[\w-]{0,30}[A-Z])[\w-]{34,35}(?![\w-])`, // Telegram
  String.raw`hooks\.slack\.com/services/\w{8,16}/\w{8,16}/\w{16}`,
  String.raw`eyJ[\w-]+\.[\w-]+\.(?:[\w-]*\.[\w-]+\.[\w-]+\.)?`, // JWT, signed or encrypted
];
const key = new RegExp(String.raw`\b(?<!-)(?:${formats.join("|")})[\w-]*`, "g");

const title = "[A-Z\\d ]{0,24}PRIVATE KEY(?: BLOCK)?-----";
const header = new RegExp(`-----BEGIN ${title}`, "g");
const openHeader = /-----BEGIN [A-Z\d -]*$/g;
// Between lines: white space, escaped line ends, and what quotes or joins lines in code and mail.
const gap = String.raw`(?:[\s"',+>#]|\\{1,2}[nr]){0,40}`;
const base64 = "[A-Za-z\\d+/=]";
const footer = new RegExp(`(?:${gap}${base64}{1,15}){0,1}(?:${gap}=${base64}{4})?${gap}-----END ${title}`, "y");
const line = new RegExp(
  String.raw`${gap}(?:(?:Proc-Type|DEK-Info|Version|Comment): [^\r\n\\]{0,100}|(?=${base64}{16})${base64}+)`,
  "y",
);
const longestLookahead = 440;

const longestHeader = 64;

function execAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Keys and tokens whose own format gives them away. None holds white space. */
export function findKeys(text: string, from: number): Span[] {
  const found: Span[] = [];
  for (let match = execAt(key, text, from); match; match = key.exec(text)) {
    found.push({ start: match.index, end: key.lastIndex });
  }
  return found;
}

/** PEM, OpenSSH and PGP private keys. One that is cut off is found as far as its lines go. */
export function findPrivateKeys(text: string, from: number): Span[] {
  return blocks(text, from).flatMap(({ start, end, hasBody }) => (hasBody ? [{ start, end }] : []));
}

/** Where a private key begins that more words could change, or `text.length`. The caller holds back the last word. */
export function openPrivateKey(text: string, from: number): number {
  const open = blocks(text, from).find(({ isClosed, end }) => !isClosed && text.length - end < longestLookahead);
  return open?.start ?? execAt(openHeader, text, Math.max(from, text.length - longestHeader))?.index ?? text.length;
}

interface Block extends Span {
  readonly hasBody: boolean;
  readonly isClosed: boolean;
}

function blocks(text: string, from: number): Block[] {
  const result: Block[] = [];
  for (let match = execAt(header, text, from); match; ) {
    const bodyStart = header.lastIndex;
    let end = bodyStart;
    while (execAt(line, text, end)) end = line.lastIndex;
    const isClosed = execAt(footer, text, end) !== null;
    if (isClosed) end = footer.lastIndex;
    result.push({ start: match.index, end, isClosed, hasBody: end > bodyStart });
    match = execAt(header, text, end);
  }
  return result;
}
