// Ends at a line break or a full stop before a space; a longer run than 400 characters is cut, between words if it can be.
const sentence = /[\s\S]{1,400}?(?:[.!?]["')\]]?\s|[。！？\n])\s*|[\s\S]{1,400}(?:\s|$)|[\s\S]{1,400}/gu;
// Scripts written without spaces are matched a character at a time.
const word =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}\p{M}])+/gu;

export interface Passage {
  readonly at: number;
  readonly text: string;
}

const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(word));

/** A text's distinct sentences: first those that share the query's rarer words, then the rest in order. */
export function rankPassages(text: string, query: string): Passage[] {
  const wanted = wordsOf(query);
  const seen = new Set<string>();
  const frequency = new Map<string, number>();
  const passages: (Passage & { readonly matches: string[] })[] = [];
  for (const { 0: passage, index: at } of text.matchAll(sentence)) {
    const key = passage.trim();
    if (key === "" || seen.has(key)) continue;
    seen.add(key);
    const matches = wanted.size > 0 ? [...wordsOf(key)].filter((each) => wanted.has(each)) : [];
    for (const each of matches) frequency.set(each, (frequency.get(each) ?? 0) + 1);
    passages.push({ at, text: passage, matches });
  }
  const rarity = (each: string): number => Math.log(1 + passages.length / (frequency.get(each) ?? 1));
  return passages
    .map((passage) => ({ ...passage, score: passage.matches.reduce((sum, each) => sum + rarity(each), 0) }))
    .sort((a, b) => b.score - a.score);
}
