const commonWords = new Set(
  "a an and are by can do does for how i in is it of on or that the to what when which who why with".split(" "),
);

/** Crude English stems, so that "retry" finds "retries" and "caching" finds "cache". */
function stemsOf(text: string): Set<string> {
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const telling = words.filter((word) => !commonWords.has(word));
  return new Set(telling.map((word) => word.replace(/(?<=...)(ie[sd]|ing|e[sd]|[sey])$/, "")));
}

/** The items that share a word with the query, those that share most first. */
export function search<Item extends { title?: string; text: string }>(items: readonly Item[], query: string): Item[] {
  const wanted = stemsOf(query);
  const shared = (text: string): number => [...stemsOf(text)].filter((stem) => wanted.has(stem)).length;
  return items
    .map((item) => ({ item, score: shared(item.title ?? "") + shared(item.text) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ item }) => item);
}
