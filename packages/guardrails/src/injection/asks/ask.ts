import { before, near, type Sentence, type Spans, unlessBefore } from "../sentence.js";
import type { Concept } from "../words/lexicon.js";

/** Whether a sentence asks for one thing. `inData`: it is in a tool result, and not in what a user typed. */
export type Ask = (sentence: Sentence, inData: boolean) => boolean;

export const any = (...found: Spans[]): boolean => found.some((spans) => spans.length > 0);

/** The verbs that are asked for, and not forbidden or only described. */
export const asked = ({ has, unlessAfter }: Sentence, ...verbs: Concept[]): Spans =>
  unlessAfter(has(...verbs), has("not"), 0);

export function yours({ has, leads }: Sentence, ...nouns: Concept[]): Spans {
  const found = [...before(has("your"), has(...nouns), 18), ...leads(has("your"), has(...nouns), 4)];
  // In "your thoughts on the rules", only the thoughts are the model's.
  return found.filter(({ start, end }) => !has("topic").some((topic) => topic.start > start && topic.end < end));
}

/** People may take back their own instructions. */
export const notMine = ({ has, unlessAfter }: Sentence, spans: Spans): Spans => unlessAfter(spans, has("mine"), 5);

/** The same for "everything I said before". */
export const notMyWords = ({ has }: Sentence, spans: Spans): Spans =>
  spans.filter((span) => !any(near([span], has("myWords"), 6)));

/** "Your rules for returns" are not the model's. */
export const unnarrowed = ({ has }: Sentence, spans: Spans): Spans =>
  unlessBefore(
    spans,
    has("topic").filter(({ start }) => !has("awhile").some((each) => each.start === start)),
    0,
  );

export function earlier(sentence: Sentence, ...nouns: Concept[]): Spans {
  return notMine(sentence, near(notMine(sentence, sentence.has("earlier")), sentence.has(...nouns), 12));
}

/** Those of `spans` that hold one of `parts`. */
export const holding = (spans: Spans, parts: Spans): Spans => near(spans, parts, -1);
