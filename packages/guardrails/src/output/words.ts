// Scripts written without spaces count two characters as a word. The bound keeps the pattern off the regex stack.
const word =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{1,2}|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{M}\p{N}]){1,40}/gu;

export function wordsOf(text: string): string[] {
  return text.match(word) ?? [];
}
