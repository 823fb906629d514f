/**
 * Thai, Lao, Chinese and Japanese, which put no space between words, and Korean, which joins its endings to any word:
 * the inside of a character class.
 */
export const unspaced = String.raw`\u0e00-\u0eff\u2e80-\u9fff\uac00-\ud7af`;

/** How many such characters the name in an email address may have. It is also how far their text is held back. */
export const longestUnspacedName = 8;
const longestUnspacedAddress = 64;
const longestDomain = 600;

/**
 * A test for any of some characters; `others` is the inside of a character class. It passes English text many times
 * faster than one pattern does: `includes` is a native scan, and a pattern with no Latin-1 in it fails at once there.
 */
export function holdsAny(latin1: string, others: string): (text: string) => boolean {
  const characters = [...latin1];
  const other = new RegExp(`[${others}]`);
  return (text) => characters.some((character) => text.includes(character)) || other.test(text);
}

/** Where the unfinished word at the end begins. Any value without white space may still grow out of it. */
export function lastWordStart(text: string, from: number): number {
  const mayBeInAddress = text.includes("@", Math.max(from, text.length - longestDomain));
  let allowance = mayBeInAddress ? longestUnspacedAddress : longestUnspacedName;
  let start = text.length;
  for (; start > from; start--) {
    const code = text.charCodeAt(start - 1);
    if (code === 0x20 || (code >= 0x09 && code <= 0x0d)) break;
    if (isUnspaced(code) && allowance-- === 0) break;
  }
  return start;
}

function isUnspaced(code: number): boolean {
  return (code >= 0x0e00 && code <= 0x0eff) || (code >= 0x2e80 && code <= 0x9fff) || (code >= 0xac00 && code <= 0xd7af);
}
