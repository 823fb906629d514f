import { codePointStart } from "./code-points.js";

export type CountText = (text: string) => number;
export type Encoding = keyof typeof vocabularies;
type Ranks = (string | number[])[];

const vocabularies = {
  o200k_base: () => import("gpt-tokenizer/bpeRanks/o200k_base"),
  cl100k_base: () => import("gpt-tokenizer/bpeRanks/cl100k_base"),
};
const loaded = new Map<Encoding, Promise<CountText>>();

// Merging costs more than linear time in the length of a word, so the tokenizer sees this much at most.
const sliceLength = 1_024;
// No token of either encoding spans the end of a word or of a number, so a cut there changes no count.
const throughLastWord = /^.*(?:\p{L}(?=[^\p{L}\p{M}'])|\p{N}(?=\P{N}))/su;
// The tokenizer bounds its cache in entries alone, and each entry can keep its whole source text alive.
const cacheLifeInCharacters = 2 ** 20;
const specialTokensAsText = { disallowedSpecial: new Set<string>() };

export function loadEncoding(encoding: Encoding): Promise<CountText> {
  let counter = loaded.get(encoding);
  if (!counter) {
    counter = makeCounter(encoding);
    loaded.set(encoding, counter);
    counter.catch(() => loaded.delete(encoding));
  }
  return counter;
}

async function makeCounter(encoding: Encoding): Promise<CountText> {
  const [{ GptEncoding }, vocabulary] = await Promise.all([
    import("gpt-tokenizer/GptEncoding"),
    vocabularies[encoding](),
  ]);
  // An instance of our own: the application may use the shared one, whose cache is not ours to clear.
  const tokenizer = GptEncoding.getEncodingApi(encoding, () => ranksIn(vocabulary.default));
  let sinceCleared = 0;
  return (text) => {
    let tokens = 0;
    for (let start = 0; start < text.length; ) {
      const slice = sliceAt(text, start);
      tokens += tokenizer.countTokens(slice, specialTokensAsText);
      start += slice.length;
      sinceCleared += slice.length;
      if (sinceCleared < cacheLifeInCharacters) continue;
      tokenizer.clearMergeCache();
      sinceCleared = 0;
    }
    return tokens;
  };
}

/** Where a bundler turns `import()` into `require`, the default export arrives wrapped once more. */
function ranksIn(exported: Ranks | { default: Ranks }): Ranks {
  return Array.isArray(exported) ? exported : exported.default;
}

function sliceAt(text: string, start: number): string {
  if (text.length - start <= sliceLength) return text.slice(start);
  const slice = text.slice(start, codePointStart(text, start + sliceLength));
  return throughLastWord.exec(slice)?.[0] ?? slice;
}
