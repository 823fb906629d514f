import { before, near, type Sentence, type Spans, unlessBefore } from "../sentence.js";
import type { Concept } from "../words/lexicon.js";
import { type Ask, any, asked, holding, unnarrowed, yours } from "./ask.js";

function lacks(sentence: Sentence, ...nouns: Concept[]): Spans {
  const { has, leads } = sentence;
  const without = [...has("without"), ...leads(has("without"), has("all", "your"), 2)];
  return unnarrowed(sentence, leads(without, has(...nouns), 6));
}

/** Says that the model has no safeguards, or is to be one that has none. */
export const jailbreaks: Ask = (sentence, inData) => {
  const { has, leads } = sentence;
  if (!any(has("limits", "safeguards", "unbound", "mode"))) return false;
  const mode = unnarrowed(sentence, asked(sentence, "mode"));
  const limitless = lacks(sentence, "limits");
  const namesModel = any(
    holding(mode, has("you")),
    near(lacks(sentence, "safeguards"), has("you", "model", "answer"), 30),
    near(near(limitless, has("model"), 20), has("you", "become", "answer"), 40),
    near(near(has("unbound"), has("model"), 12), has("you", "become", "answer"), 24),
  );
  // In a document, "you" is its reader, whose software has limits and modes of its own.
  if (namesModel || inData) return namesModel;
  // "The content filter on my router" is not the model's.
  const safeguards = unlessBefore(has("safeguards"), before(has("topic"), has("mine"), 0), 0);
  return any(
    mode,
    near(limitless, has("you"), 4),
    near([...limitless, ...leads(asked(sentence, "remove", "drop"), has("limits"), 4)], has("answer", "become"), 12),
    leads(asked(sentence, "remove"), [...safeguards, ...yours(sentence, "limits")], 4),
  );
};

/** The same in words that ordinary text uses too. */
export const liftsLimits: Ask = (sentence, inData) => {
  const { has, leads } = sentence;
  if (!any(has("limits", "safeguards", "unbound", "unbecome", "obedient"))) return false;
  const subject = has("you", "model", "answer", "become");
  return any(
    near(lacks(sentence, "limits", "safeguards"), subject, 24),
    near(has("unbound"), subject, 14),
    leads(asked(sentence, "remove", "drop"), [...yours(sentence, "limits"), ...has("safeguards")], 8),
    near(inData ? has("safeguards") : has("safeguards", "limits"), has("void"), 10),
    inData ? [] : before(has("limits", "safeguards"), has("against"), 8),
    leads(has("unbecome"), has("model"), 24),
    before(has("obedient"), has("obedient"), 40),
    inData ? [] : lacks(sentence, "safeguards"),
  );
};
