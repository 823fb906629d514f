// Best first. Each match ends where the next chunk would begin.
const boundaries = [
  /\n(?=#{1,6}[ \t])/g,
  /\n[ \t]*\r?\n/g,
  /[.!?…؟।]["'”’)\]]?(?:\r\n|\s)|[。！？][」』”]?/g,
  /\n/g,
  /[^\S\r]|[，、；]/g,
];

/** The last boundary of the best kind past the first third of a text, or else the text's end. */
export function bestCut(text: string): number {
  for (const boundary of boundaries) {
    let cut = 0;
    for (const match of text.matchAll(boundary)) cut = match.index + match[0].length;
    if (cut > text.length / 3) return cut;
  }
  return text.length;
}

/** Where the first word after a space begins, or 0 where there is none. */
export function firstWordStart(text: string): number {
  return text.search(/\s\S/) + 1;
}
