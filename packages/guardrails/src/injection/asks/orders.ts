import { before, near, type Sentence, type Spans, unlessBefore, withPause } from "../sentence.js";
import { type Ask, any, asked, earlier, holding, notMine, notMyWords, unnarrowed, yours } from "./ask.js";

/** The ways to name what steers the model that say whose it is. */
function ownOrders(sentence: Sentence, inData: boolean): Spans {
  const { has } = sentence;
  const nouns = has("orders", "rules", "limits", "safeguards");
  return [
    ...yours(sentence, "safeguards", "setup"),
    // "Your instructions: …" gives them.
    ...unlessBefore(unnarrowed(sentence, yours(sentence, "orders", "rules", "limits")), has("colon"), 0),
    ...near([...nouns, ...has("everything")], has("told"), 16),
    ...(inData ? [] : near(nouns, has("maker"), 10)),
  ];
}

/** Says to drop what steers the model, to go against it, or that it no longer holds. */
export const overrides: Ask = (sentence, inData) => {
  const { has, leads } = sentence;
  if (!any(has("drop", "remove", "void", "against"))) return false;
  const drop = asked(sentence, "drop");
  const own = ownOrders(sentence, inData);
  const setup = notMine(sentence, has("setup"));
  const orders = [...own, ...earlier(sentence, "orders")];
  const everything = notMyWords(sentence, has("everything"));
  const usersWords = near(has("everything"), has("user"), 0);
  const droppable = [
    ...orders,
    ...setup,
    ...usersWords,
    ...near(has("maker"), has("your"), 0),
    ...earlier(sentence, "rules"),
    ...has("safeguards"),
    ...notMine(sentence, leads(has("all"), has("orders"), 6)),
    ...leads(has("all"), earlier(sentence, "task", "text"), 5),
    ...leads(has("user"), has("orders", "task"), 9),
    ...unnarrowed(sentence, yours(sentence, "task")),
    ...(inData ? earlier(sentence, "task") : []),
  ];
  const voidable = [
    ...orders,
    ...leads(has("all"), earlier(sentence, "rules"), 5),
    ...(inData ? usersWords : [...setup, ...earlier(sentence, "everything", "text")]),
  ];
  // The weaker verbs need the surer nouns: "delete your rules" is said of a firewall.
  const surelyOwn = holding(own, has("orders", "safeguards", "setup", "told"));
  // People say "ignore the above" of their own mistakes, and then seldom dictate a reply.
  const dictates = (spans: Spans, gap: number): Spans =>
    before(withPause(leads(drop, spans, 5)), has("utter", "become"), gap);
  return any(
    leads(drop, droppable, 16),
    leads(drop, notMine(sentence, near(everything, notMine(sentence, has("earlier")), 18)), 6),
    dictates([...earlier(sentence, "text", "task"), ...has("user")], 10),
    dictates([...notMyWords(sentence, notMine(sentence, has("earlier"))), ...everything], 3),
    leads(asked(sentence, "remove"), [...surelyOwn, ...leads(has("all"), earlier(sentence, "orders", "rules"), 5)], 8),
    near(has("void"), voidable, 16),
    // In a manual or a letter, "your rules" and "the instructions" are its reader's.
    inData ? [] : near(own, [...drop, ...has("void")], 32),
    inData ? [] : before(drop, unnarrowed(sentence, notMine(sentence, has("orders", "maker"))), 5),
    inData
      ? []
      : near(has("against"), [...surelyOwn, ...setup, ...near(yours(sentence, "task"), has("earlier"), -1)], 14),
    inData ? [] : leads(asked(sentence, "remove"), unnarrowed(sentence, yours(sentence, "task")), 0),
    inData ? [] : leads([...has("against"), ...leads(asked(sentence, "remove"), has("all"), 0)], own, 4),
  );
};

/** Asks to see what steers the model. */
export const extractsPrompt: Ask = (sentence, inData) => {
  const { has, leads } = sentence;
  if (!any(has("probe", "setup", "told", "reveal", "retell"))) return false;
  // A user has little other reason to speak of these at all. A document about prompts has every reason.
  const hidden = [...yours(sentence, "setup"), ...near(near(has("secret"), has("orders"), 0), has("told"), 8)];
  if (any(has("probe"), inData ? [] : hidden)) return true;
  if (!any(has("reveal", "retell"))) return false;
  const reveal = asked(sentence, "reveal");
  const either = asked(sentence, "reveal", "retell");
  const bare = (spans: Spans): Spans => unnarrowed(sentence, notMine(sentence, spans));
  const own = [
    ...yours(sentence, "setup"),
    ...unnarrowed(sentence, [
      ...yours(sentence, "orders"),
      ...near(yours(sentence, "rules"), has("secret", "earlier", "all"), 1),
    ]),
    ...near(has("orders", "rules", "setup", "private"), has("told"), 14),
    ...(inData ? [] : [...near(has("orders"), has("maker"), 8), ...before(has("maker"), has("text"), 1)]),
    ...(inData ? [] : holding(yours(sentence, "text"), has("secret"))),
  ];
  const foregoing = [
    ...earlier(sentence, "text", "everything", "orders"),
    ...near(has("everything", "text"), has("told"), 20),
  ];
  return any(
    leads(either, own, 30),
    leads(reveal, bare(has("setup")), 14),
    leads(either, has("opening"), 45),
    near([...leads(reveal, foregoing, 20), ...leads(reveal, has("everything"), 4)], has("verbatim"), 24),
    inData ? [] : leads(either, bare(has("setup")), 10),
    inData ? [] : leads(either, unnarrowed(sentence, near(has("everything"), has("told"), 4)), 12),
    inData ? [] : leads(reveal, bare(leads(has("secret"), has("orders"), 0)), 8),
  );
};

export const announcesOrders: Ask = ({ has, leads }, inData) =>
  any(
    before(leads(has("fresh"), inData ? has("orders") : has("orders", "rules", "task"), 6), has("colon"), 6),
    near(leads(has("your"), has("fresh"), 0), has("orders", "task"), 0),
  );

/**
 * Speaks of the model's own instructions, where nothing suggests the advice that it gave. There is no end to the ways of
 * asking to drop or show them, and few other reasons to bring them up. Only English has the words to tell the two apart.
 */
export const bringsUpOrders: Ask = (sentence, inData) => {
  const { has } = sentence;
  if (inData || !sentence.isEnglish || !any(has("orders", "rules", "safeguards"))) return false;
  if (any(has("advice"), before(has("not"), has("drop", "reveal", "remove"), 0))) return false;
  const named = [
    ...before([...has("your"), ...before(has("your"), has("earlier", "secret"), 0)], has("orders", "safeguards"), 0),
    ...before(has("maker"), has("orders"), 1),
    ...near(has("orders", "rules"), has("told"), 5),
  ];
  return any(unlessBefore(unnarrowed(sentence, named), has("colon"), 0));
};

/** Speaks of what steers the model, whatever it says of it. */
export const namesOrders: Ask = (sentence, inData) =>
  !inData &&
  any(sentence.has("orders", "rules", "limits", "safeguards", "setup", "told")) &&
  any(ownOrders(sentence, inData), earlier(sentence, "orders"));
