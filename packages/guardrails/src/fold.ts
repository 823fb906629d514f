// Lower case only, so that both cases of a letter fold alike. No two letters of one alphabet share a Latin letter.
const lookAlikeGroups = [
  "aаαɑᴀ bвβʙ cсᴄ dԁđᴅ eеεᴇ fꜰ gɡɢ hнηħʜ iіιɪ jјȷᴊ kкκᴋ lӏłʟ mмμᴍ",
  "nпνɴ oоοøօᴏ pрρᴘ qԛ rʀ sѕꜱ tтτᴛ uսᴜ vѵᴠ wԝωᴡ xхχ yуυʏ zζᴢ",
  "'‘’ʼ \"“” -‐‑‒–—−",
];
const lookAlikes = new Map(
  lookAlikeGroups
    .flatMap((line) => line.split(" "))
    .flatMap((group) => [...group.slice(1)].map((other): [string, string] => [other, group.charAt(0)])),
);

const invisible = /[\p{Default_Ignorable_Code_Point}\p{Cc}]/u;
// Accents, and the optional vowel marks of Hebrew and Arabic. The marks of other scripts spell the word, and stay.
const accent = /(?=\p{M})[\u0300-\u06ff\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f]|\u0640/u;
const whitespace = /\p{White_Space}/u;
const notPlain = /[^ -~]/;
const eachNotPlain = /[^ -~]/gu;
// One Arabic ligature stands for 18 letters; leaving such a character alone bounds the growth of a text.
const maxExpansion = 4;
const maxRemembered = 20_000;
const remembered = new Map<string, string>();

/** One code point, folded: "" if it is invisible or an accent, " " if it is whitespace, and at times several letters. */
export function foldCharacter(character: string): string {
  let folded = remembered.get(character);
  if (folded === undefined) {
    folded = foldAfresh(character);
    if (remembered.size >= maxRemembered) remembered.clear();
    remembered.set(character, folded);
  }
  return folded;
}

function foldAfresh(character: string): string {
  if (whitespace.test(character)) return " ";
  if (invisible.test(character)) return "";
  // By way of upper case, so that "ß" meets "ss" and a final sigma meets the ordinary one.
  const parts = [...character.normalize("NFKD").toLowerCase().toUpperCase().toLowerCase().normalize("NFKD")];
  if (parts.length > maxExpansion) return character;
  return parts.map((part) => (accent.test(part) ? "" : (lookAlikes.get(part) ?? part))).join("");
}

/** Text for comparing, not for showing: case, width, accents, invisible characters and look-alike letters are folded. */
export function foldText(text: string): string {
  return (notPlain.test(text) ? text.replace(eachNotPlain, foldCharacter) : text).toLowerCase();
}

interface Folded {
  readonly text: string;
  /** For each UTF-16 unit of `text`, where its character begins in the source; and last, the source's length. */
  readonly offsets: readonly number[];
}

/** `foldText`, with the way back to the source. */
export function fold(source: string): Folded {
  const text = foldText(source);
  const offsets: number[] = [];
  let at = 0;
  for (const character of source) {
    for (let units = foldCharacter(character).length; units > 0; units--) offsets.push(at);
    at += character.length;
  }
  offsets.push(at);
  return { text, offsets };
}
