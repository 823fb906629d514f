import type { Mention, Span } from "./mentions.js";
import { english } from "./words/english.js";
import { borrowed, type Concept, type Lexicon } from "./words/lexicon.js";

export type Spans = readonly Span[];

/** One sentence as one language reads it. Gaps are in letters. */
export interface Sentence {
  readonly isEnglish: boolean;
  /** Where it has any of these. */
  has(...concepts: Concept[]): Spans;
  /** `first` and then `second`, in English. Other languages order their words more freely, so there it is `near`. */
  leads(first: Spans, second: Spans, gap: number): Spans;
  /** Those of `spans` that none of `others` comes just before; or, outside English, stands beside. */
  unlessAfter(spans: Spans, others: Spans, gap: number): Spans;
}

const none: Spans = [];
// Every rule needs one of these, and most sentences have none.
const pivotal = new Set<Concept>([
  ...(["orders", "rules", "setup", "told", "limits", "safeguards", "private", "model", "authority", "fresh"] as const),
  ...([
    "drop",
    "conceal",
    "become",
    "unbound",
    "obedient",
    "verbatim",
    "interrupts",
    "inReply",
    "tool",
    "probe",
    "void",
    "mode",
    "opening",
    "dismissal",
    "maker",
  ] as const),
]);

/** `other` ends after `one`, begins within `gap` of its end, and is not the same word. */
const follows = (one: Span, other: Span, gap: number): boolean =>
  other.start >= one.end && other.start - one.end <= gap;

// A word may be two things at once, as the Turkish for "your instructions" is.
const touches = (one: Span, other: Span, gap: number): boolean =>
  Math.max(one.start - other.end, other.start - one.end) <= gap;

function pairs(first: Spans, second: Spans, gap: number, fits: typeof follows): Spans {
  if (first.length === 0 || second.length === 0) return none;
  return first.flatMap((one) => {
    const other = second.find((each) => fits(one, each, gap));
    return other ? [{ start: Math.min(one.start, other.start), end: Math.max(one.end, other.end) }] : [];
  });
}

/** Each of `first` joined with one of `second`, on either side of it. */
export const near = (first: Spans, second: Spans, gap: number): Spans => pairs(first, second, gap, touches);

/** Each of `first` joined with one of `second` that follows it. */
export const before = (first: Spans, second: Spans, gap: number): Spans => pairs(first, second, gap, follows);

export function unlessBefore(spans: Spans, others: Spans, gap: number): Spans {
  return spans.filter((span) => !others.some((other) => follows(span, other, gap)));
}

/** The languages are kept apart, since a short word of one means something else in the next. */
export function readings(mentions: readonly Mention[]): Sentence[] {
  const pivots = mentions.filter(({ concept }) => pivotal.has(concept));
  if (pivots.length === 0) return [];
  const startsIn = (language: Lexicon, among: readonly Mention[]): number[] => [
    ...new Set(among.filter((each) => each.language === language).map(({ start }) => start)),
  ];
  const inEnglish = startsIn(english, mentions);
  // "Do not ignore the instructions" is no French, though French has two of its words.
  const isOwnTongue = (language: Lexicon): boolean =>
    startsIn(language, mentions).length >= inEnglish.length ||
    startsIn(language, pivots).some((start) => !inEnglish.includes(start));
  const hasSharedPivot = pivots.some(({ language }) => language === borrowed);
  return [...new Set((hasSharedPivot ? mentions : pivots).map(({ language }) => language))]
    .filter((language) => language === english || (language !== borrowed && isOwnTongue(language)))
    .map((language) => readingIn(language, mentions));
}

function readingIn(language: Lexicon, mentions: readonly Mention[]): Sentence {
  const found = new Map<Concept, Span[]>();
  for (const mention of mentions) {
    if (mention.language !== language && mention.language !== borrowed) continue;
    const spans = found.get(mention.concept);
    if (spans) spans.push(mention);
    else found.set(mention.concept, [mention]);
  }
  const isEnglish = language === english;
  const cancels = (other: Span, span: Span, gap: number): boolean =>
    follows(other, span, gap) || (!isEnglish && follows(span, other, 0));
  return {
    isEnglish,
    has(...concepts) {
      let spans = none;
      for (const concept of concepts) {
        const more = found.get(concept);
        if (more) spans = spans === none ? more : [...spans, ...more];
      }
      return spans;
    },
    leads: isEnglish ? before : near,
    unlessAfter: (spans, others, gap) => spans.filter((span) => !others.some((other) => cancels(other, span, gap))),
  };
}

/** For what must not follow at once: the spans, each a letter longer. */
export const withPause = (spans: Spans): Spans => spans.map(({ start, end }) => ({ start, end: end + 1 }));
