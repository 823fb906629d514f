import { holdsAny } from "./words.js";

// The zero of Arabic, Persian, the nine main scripts of India, Thai, Lao, Tibetan, Burmese and Khmer.
const zeros = [
  0x660, 0x6f0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50, 0xed0, 0xf20, 0x1040, 0x17e0,
];
const digits = zeros.map((zero) => `${String.fromCharCode(zero)}-${String.fromCharCode(zero + 9)}`).join("");
// The full-width comma is left: it ends a clause, and as "," it would join two numbers into one.
const wide = String.raw`${digits}\u2000-\u200a\u2010-\u2013\u2015\u202f\u2212\u3000\uff08-\uff0b\uff0d-\uff5a`;
const variant = new RegExp(`[\u00a0${wide}]`, "g");
const hasVariant = holdsAny("\u00a0", wide);

/** Writes other forms of digits, letters, spaces and dashes as ASCII, one unit for one, so that offsets hold. */
export function fold(text: string): string {
  if (!hasVariant(text)) return text;
  return text.replace(variant, (character) => String.fromCharCode(foldCode(character.charCodeAt(0))));
}

function foldCode(code: number): number {
  if (code >= 0xff08) return code - 0xfee0;
  if ((code >= 0x2010 && code <= 0x2013) || code === 0x2212) return 0x2d;
  // Long dashes also part clauses, so they stay apart from the hyphen that joins an identifier.
  if (code === 0x2015) return 0x2014;
  for (const zero of zeros) if (code >= zero && code <= zero + 9) return 0x30 + code - zero;
  return 0x20;
}
