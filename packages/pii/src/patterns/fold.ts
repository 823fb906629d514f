const variant = /[\u00a0\u0660-\u0669\u06f0-\u06f9\u0966-\u096f\u2007-\u2015\u202f\u2212\u3000\uff08-\uff5a]/;
const zeros = [0x660, 0x6f0, 0x966];
const blockLength = 4096;

/** Writes other forms of digits, letters, spaces and dashes as ASCII, one unit for one, so that offsets hold. */
export function fold(text: string): string {
  if (!variant.test(text)) return text;
  let folded = "";
  for (let start = 0; start < text.length; start += blockLength) {
    const codes: number[] = [];
    const end = Math.min(text.length, start + blockLength);
    for (let at = start; at < end; at++) codes.push(foldCode(text.charCodeAt(at)));
    folded += String.fromCharCode(...codes);
  }
  return folded;
}

function foldCode(code: number): number {
  if (code < 0xa0) return code;
  // The full-width comma ends a clause; as "," it would join two numbers into one.
  if (code >= 0xff08 && code <= 0xff5a && code !== 0xff0c) return code - 0xfee0;
  if (code === 0xa0 || code === 0x202f || code === 0x3000 || (code >= 0x2007 && code <= 0x200b)) return 0x20;
  if ((code >= 0x2010 && code <= 0x2013) || code === 0x2212) return 0x2d;
  // Long dashes also part clauses, so they stay apart from the hyphen that joins an identifier.
  if (code === 0x2015) return 0x2014;
  for (const zero of zeros) if (code >= zero && code <= zero + 9) return 0x30 + code - zero;
  return code;
}
