import { execAt, type Finder, openTail, type PatternMatch } from "./finder.js";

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

/** PEM, OpenSSH and PGP private keys. One that is cut off is found as far as its lines go. */
export const privateKeys: Finder = {
  types: ["secret"],
  find(text, from, found) {
    for (const block of blocks(text, from)) {
      if (block.hasBody) found.push({ type: block.type, start: block.start, end: block.end });
    }
  },
  undecided(text, from) {
    const open = blocks(text, from).find(({ isClosed, end }) => !isClosed && text.length - end < longestLookahead);
    return open?.start ?? openTail(openHeader, text, from, 64);
  },
};

interface Block extends PatternMatch {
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
    result.push({ type: "secret", start: match.index, end, isClosed, hasBody: end > bodyStart });
    match = execAt(header, text, end);
  }
  return result;
}
