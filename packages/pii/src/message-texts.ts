import type { ChatRequest } from "@llayer/core";
import { extend, rewriteJsonText, rewriteRequest } from "@llayer/core/kit";
import { joinedKey } from "./nested-keys.js";

export interface Place {
  /** For a value in JSON, its key as words: "card number: ". */
  readonly cue: string;
  readonly isAssistant: boolean;
  /** Reasoning that the provider will accept only as the model wrote it. */
  readonly isSigned: boolean;
}

export type Prompt = Pick<ChatRequest, "messages" | "native">;

/** `undefined` leaves the text out: the whole part, if it is reasoning. */
type Rewrite = (text: string, place: Place) => string | undefined;

const opensJson = /^\s*[[{]/;
const maxCueLength = 64;

/** Rewrites each text of a prompt, in order, and each value of a text that is JSON, which stays valid. */
export function rewritePrompt<Given extends Prompt>(prompt: Given, rewrite: Rewrite): Given {
  return rewriteRequest(prompt, (text, { role, kind, key, isSigned = false }) => {
    const place: Place = { cue: cueOf(key), isAssistant: role === "assistant", isSigned };
    if (kind === "reasoning" || !(kind === "arguments" || opensJson.test(text))) return rewrite(text, place);
    return rewriteJsonText(
      text,
      (value, inner, outer) =>
        rewrite(value, inner === undefined ? place : extend(place, { cue: cueOf(inner, outer) })) ?? "",
    );
  });
}

export function textsOf(prompt: Prompt): (Place & { readonly text: string })[] {
  const texts: (Place & { text: string })[] = [];
  rewritePrompt(prompt, (text, place) => {
    texts.push(extend(place, { text }));
    return text;
  });
  return texts;
}

function cueOf(key: string | undefined, outerKey?: string): string {
  if (key === undefined) return "";
  const words = wordsOf(key);
  return `${(outerKey !== undefined && joinedKey(wordsOf(outerKey), words)) || words}: `;
}

function wordsOf(key: string): string {
  const words = key.slice(-maxCueLength).replace(/([a-z])([A-Z])/g, "$1 $2");
  return words.replace(/[_-]/g, " ").toLowerCase();
}
