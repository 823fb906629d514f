import type { Message, Part } from "@llayer/core";
import { extend, rewriteJsonText } from "@llayer/core/kit";

export interface Place {
  /** For a value in JSON, its key as words: "card number: ". */
  readonly cue: string;
  readonly isAssistant: boolean;
  /** Reasoning that the provider will accept only as the model wrote it. */
  readonly isSigned: boolean;
}

/** `undefined` leaves the text out: the whole part, if it is reasoning. */
type Rewrite = (text: string, place: Place) => string | undefined;

const opensJson = /^\s*[[{]/;
const maxCueLength = 64;

/** Rewrites each text of a message, in order. JSON stays valid, and what is unchanged keeps its identity. */
export function rewriteMessage(message: Message, rewrite: Rewrite): Message {
  const { content } = message;
  const place: Place = { cue: "", isAssistant: message.role === "assistant", isSigned: false };
  const inJson = (json: string): string =>
    rewriteJsonText(
      json,
      (text, key) => rewrite(text, key === undefined ? place : extend(place, { cue: cueOf(key) })) ?? "",
    );
  const inText = (text: string): string => (opensJson.test(text) ? inJson(text) : (rewrite(text, place) ?? ""));

  function inPart(part: Part): Part | undefined {
    if (part.type === "tool-call") {
      const json = inJson(part.arguments);
      return json === part.arguments ? part : { ...part, arguments: json };
    }
    if (part.type !== "text" && part.type !== "reasoning") return part;
    const isSigned = place.isAssistant && part.opaque !== undefined;
    const text = part.type === "text" ? inText(part.text) : rewrite(part.text, extend(place, { isSigned }));
    if (text === undefined) return undefined;
    return text === part.text ? part : { ...part, text };
  }

  if (typeof content === "string") {
    const text = inText(content);
    return text === content ? message : { ...message, content: text };
  }
  const parts = content.map(inPart);
  if (parts.every((part, index) => part === content[index])) return message;
  return { ...message, content: parts.filter((part) => part !== undefined) };
}

export function textsOf(messages: readonly Message[]): (Place & { readonly text: string })[] {
  const texts: (Place & { text: string })[] = [];
  for (const message of messages) {
    rewriteMessage(message, (text, place) => {
      texts.push(extend(place, { text }));
      return text;
    });
  }
  return texts;
}

function cueOf(key: string): string {
  const words = key.slice(-maxCueLength).replace(/([a-z])([A-Z])/g, "$1 $2");
  return `${words.replace(/[_-]/g, " ").toLowerCase()}: `;
}
