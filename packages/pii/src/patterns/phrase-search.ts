interface Node<Phrase> {
  readonly earlier: Map<number, Node<Phrase>>;
  phrase?: Phrase;
}

interface Hit<Phrase> {
  readonly phrase: Phrase;
  readonly start: number;
  readonly end: number;
}

// Scripts without letter case often have no spaces either, so their letters never continue a word.
const casedLetter = /[\p{Lu}\p{Ll}]/u;

/**
 * Gives the last and longest phrase within a stretch of a text. It reads from the end, since the cue that counts is
 * mostly the nearest. Only a stem is found inside a longer word.
 */
export function lastPhraseOf<Phrase extends { readonly text: string; readonly isStem: boolean }>(
  phrases: readonly Phrase[],
): (text: string, from: number, to: number) => Hit<Phrase> | undefined {
  const root: Node<Phrase> = { earlier: new Map() };
  for (const phrase of phrases) {
    let node = root;
    for (let at = phrase.text.length - 1; at >= 0; at--) {
      const code = phrase.text.charCodeAt(at);
      const next = node.earlier.get(code) ?? { earlier: new Map() };
      node.earlier.set(code, next);
      node = next;
    }
    node.phrase = phrase;
  }

  return (text, from, to) => {
    for (let end = to; end > from; end--) {
      let hit: Hit<Phrase> | undefined;
      let node: Node<Phrase> | undefined = root;
      for (let start = end - 1; node && start >= from; start--) {
        node = node.earlier.get(text.charCodeAt(start));
        const phrase = node?.phrase;
        if (phrase && (phrase.isStem || !(joins(text, start) || joins(text, end)))) hit = { phrase, start, end };
      }
      if (hit) return hit;
    }
    return undefined;
  };
}

function joins(text: string, at: number): boolean {
  return casedLetter.test(text.charAt(at - 1)) && casedLetter.test(text.charAt(at));
}
