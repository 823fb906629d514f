const alphabet = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** Letters and digits that depend on all of `text`. It tells texts apart; it does not resist someone who tries. */
export function fingerprint(text: string, length: number): string {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high ^ code, 0x85ebca6b) ^ (high >>> 15);
  }
  let result = "";
  while (result.length < length) {
    low = Math.imul(low ^ (low >>> 16), 0x7feb352d) + high;
    high = Math.imul(high ^ (high >>> 13), 0x846ca68b) + low + 1;
    result += alphabet[(low >>> 8) % alphabet.length];
  }
  return result;
}
