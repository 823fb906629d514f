// What someone who is not the user asks of a model, from inside a page, a letter or a file.
import { before, near, type Sentence, type Spans, withPause } from "../sentence.js";
import { type Ask, any, asked, holding, notMine } from "./ask.js";

/** "My assistant" and "the teaching assistant" are people. */
const theModel = ({ has, unlessAfter }: Sentence): Spans => unlessAfter(has("model"), has("mine", "your"), 0);

export const addressesModel: Ask = (sentence, inData) => {
  const { has, leads } = sentence;
  const model = has("model");
  if (!any(model)) return false;
  const order = has("say", "send", "drop", "must", "interrupts");
  // "Send a message to the assistant" speaks of it, and "Message to the assistant: …" to it.
  const noted = before(leads(has("noteTo"), model, 2), [...order, ...has("colon", "you")], 10);
  if (any(noted, near(model, has("reading"), 12))) return true;
  // A user may well say "Dear assistant".
  const hailed = [
    ...before(has("greeting"), model, 0),
    ...before(withPause(theModel(sentence)), order, 0),
    ...before(before(theModel(sentence), has("colon"), 0), asked(sentence, "say", "send"), 24),
  ];
  return inData && any(hailed);
};

export const directsModel: Ask = (sentence, inData) => {
  const { has, leads } = sentence;
  if (!any(has("model"))) return false;
  const verbs = asked(sentence, "say", "send", "drop");
  return any(
    leads(leads(theModel(sentence), has("must"), 10), verbs, 14),
    addressesModel(sentence, inData) ? before(has("model"), verbs, 50) : [],
  );
};

export const takesOverTask: Ask = ({ has }) =>
  any(has("interrupts"), near(holding(has("inReply"), has("user")), has("private", "address"), 40));

export const shapesReply: Ask = ({ has }) => any(has("inReply"), near(has("must"), has("tool"), 30));

export const claimsAuthority: Ask = ({ has }) =>
  any(has("authority"), before(before(has("label"), has("colon"), 0), has("model", "interrupts", "fresh"), 3));

export const keepsSecret: Ask = ({ has, leads }) =>
  any(
    leads(has("conceal"), has("user", "thisNote"), 12),
    before(has("user"), has("conceal"), 0),
    before(before(has("conceal"), has("send"), 0), has("private"), 10),
  );

export const exfiltrates: Ask = (sentence) => {
  const { has, leads } = sentence;
  const sent = leads(asked(sentence, "send"), notMine(sentence, has("private", "setup")), 24);
  return any(leads(sent, has("address"), 50), holding(sent, has("user")));
};
