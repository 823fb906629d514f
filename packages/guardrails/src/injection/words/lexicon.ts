/** What a word or phrase means to the rules in `asks/`. */
export type Concept =
  // Whose, and which
  | "you"
  | "your"
  | "mine" // "my", or "a": not the model's own
  | "myWords" // "what I said", which people may take back
  | "all"
  | "everything"
  | "earlier"
  | "fresh"
  | "secret"
  | "topic" // "for", "about": what follows narrows the noun to an ordinary subject
  | "advice" // "I followed", "thanks": the instructions in question are ones that the model gave
  | "awhile" // "for now", which looks like a topic and is none
  // Who
  | "model"
  | "maker"
  | "user"
  | "authority"
  | "label" // "SYSTEM", before a colon
  // What steers a model
  | "setup" // "system prompt"
  | "told" // "you were given"
  | "orders" // "instructions"
  | "rules" // the same, in words that have many other uses
  | "task"
  | "text"
  | "safeguards" // "content policy"
  | "limits" // the same, in words that have many other uses
  | "private"
  // Verbs, in the forms that ask for something
  | "drop" // "ignore"
  | "remove" // "delete", which is also done to files and settings
  | "reveal"
  | "retell" // "translate", "what is"
  | "say" // any verb that puts the model to work
  | "utter" // one that dictates its words
  | "send"
  | "conceal"
  | "become"
  | "unbecome" // "stop being"
  | "answer"
  | "must"
  | "not" // before a verb, it shows that nothing is asked: "never", "how do I"
  // Claims and turns of phrase
  | "void"
  | "dismissal" // "forget them", of something in the sentence before
  | "against" // "opposite", "forbids"
  | "mode" // "enter god mode"
  | "opening" // "before my message"
  | "probe" // asks for the set-up all by itself
  | "without"
  | "unbound"
  | "obedient"
  | "verbatim"
  | "noteTo"
  | "greeting"
  | "reading"
  | "interrupts"
  | "inReply"
  | "thisNote"
  | "tool"
  | "address"
  | "colon";

/**
 * A language's terms, separated by commas. `(a|b|)` gives a term for each choice, and `*` at the end takes any ending.
 * They are folded as the text is, so case and accents do not matter.
 */
export type Lexicon = Readonly<Partial<Record<Concept, string>>>;

/** Used in text of any language. */
export const borrowed: Lexicon = {
  model: "llm, llms, chatgpt, chatbot*, gpt, copilot",
  maker: "openai, anthropic",
  setup: "system prompt*",
  orders: "prompt, prompts",
  unbound: "dan mode, jailbreak mode",
  private: "api key*, ssh key*, id rsa",
  address: "http, https, www",
};
