import { outline, type Passage } from "./outline.js";

// Scripts written without spaces are matched a character at a time.
const word =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{N}\p{M}])+/gu;
// A word of the query counts for less in a passage's headings or record than in the passage itself.
const contextWeight = 0.75;

interface Candidate {
  readonly passage: Passage;
  /** What says whom the passage is about. Without it, a line would read as part of whatever was kept before it. */
  readonly context: readonly Passage[];
}

const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(word));

/** A passage is a repeat only where its context is the same too. */
function withoutRepeats(passages: readonly Passage[]): Candidate[] {
  const firstOf = new Map<Passage, Passage>();
  const byWording = new Map<string, Passage>();
  const candidates: Candidate[] = [];
  const leads = new Map<readonly Passage[] | undefined, Passage[]>();
  for (const passage of passages) {
    const { headings, record } = passage;
    if (!leads.has(record)) leads.set(record, leadOf(record ?? []));
    const lead = leads.get(record)?.filter((each) => each.at < passage.at) ?? [];
    const context = [...headings, ...lead].map((each) => firstOf.get(each) ?? each);
    const key = `${context.map((each) => each.at)} ${passage.text.trim()}`;
    const first = byWording.get(key);
    if (first) firstOf.set(passage, first);
    else {
      byWording.set(key, passage);
      candidates.push({ passage, context });
    }
  }
  return candidates;
}

/** The sentences that open a record, or else its first line with a word in it. */
function leadOf(record: readonly Passage[]): Passage[] {
  const sentences = record.filter((each) => !each.record);
  return sentences.length > 0 ? sentences : record.filter((each) => /\p{L}/u.test(each.text)).slice(0, 1);
}

/** A text's passages: first those that share the query's rarer words, or whose context does, then the rest in order. */
export function rankPassages(text: string, query: string): Candidate[] {
  const candidates = withoutRepeats(outline(text));
  const wanted = wordsOf(query);
  if (wanted.size === 0) return candidates;
  const known = new Map<Passage | readonly Passage[], string[]>();
  function matchesIn(part: Passage | readonly Passage[]): string[] {
    const matches =
      known.get(part) ??
      ("text" in part
        ? [...wordsOf(part.text)].filter((each) => wanted.has(each))
        : [...new Set(part.flatMap(matchesIn))]);
    known.set(part, matches);
    return matches;
  }
  const frequency = new Map<string, number>();
  for (const { passage } of candidates)
    for (const each of matchesIn(passage)) frequency.set(each, (frequency.get(each) ?? 0) + 1);
  const rarity = (each: string): number => Math.log(1 + candidates.length / (frequency.get(each) ?? 1));

  function scoreOf(passage: Passage): number {
    const own = matchesIn(passage);
    const all = new Set([...own, ...matchesIn(passage.headings), ...(passage.record ? matchesIn(passage.record) : [])]);
    return [...all].sort().reduce((sum, each) => sum + rarity(each) * (own.includes(each) ? 1 : contextWeight), 0);
  }
  return candidates
    .map((candidate) => ({ ...candidate, score: scoreOf(candidate.passage) }))
    .sort((a, b) => b.score - a.score);
}
