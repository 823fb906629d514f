import type { ChatRequest, Completion } from "@llayer/core";
import { accepts, checkOptions, rewriteJsonText } from "@llayer/core/kit";
import type { Guard } from "../guard.js";
import { wordsOf } from "./words.js";

type Sources = string | readonly string[];

export interface GroundedOptions {
  /** What the reply may draw on: fixed, or found from the request. */
  readonly sources: Sources | ((request: ChatRequest) => Sources | PromiseLike<Sources>);
  /** The share of each sentence's content words that the sources must have, from 0 to 1. Default: 0.6. */
  readonly minSupport?: number;
  /** Every number must be in the sources. Default: true. */
  readonly numbers?: boolean;
  /** Check the values in tool arguments too. Default: true. */
  readonly toolArguments?: boolean;
  /** Sentences that need no support, such as "I could not find that in the documents." Default: none. */
  readonly allow?: readonly string[];
}

interface Vocabulary {
  readonly words: ReadonlySet<string>;
  readonly numbers: ReadonlySet<string>;
}

// "Yes, of course." claims too little to judge.
const minContentWords = 3;
const functionWords = new Set(
  `a an the and or but if so as at by for from in into of on to with about is are was were be been am do does did has
  have had will would can could may might should it its this that these those there i you your he she we our they
  their his her them which who what when where also than then s t`.split(/\s+/),
);
const sentenceBreak = /(?<=[.!?])\s|[\n。！？]/;
const listNumberOrCitation = /^[ \t]{0,16}\d{1,3}[.)] |\[\^?\d{1,3}\]/gm;
const sourcesRule = accepts.either(
  { expected: "a string", test: (value) => typeof value === "string" },
  accepts.list({ expected: "a string", test: (value) => typeof value === "string" }),
);

function contentWords(text: string): string[] {
  return wordsOf(text.normalize("NFKC").toLowerCase())
    .filter((word) => !functionWords.has(word) && !/^\d+$/.test(word))
    .map((word) => (word.length > 3 ? word.replace(/(?:ing|ed|es|e|s)$/, "") : word));
}

/** `1,200.50` and `1200.5` are one number, and so are `05` and `5`. */
function numbersOf(text: string): string[] {
  const plain = text.normalize("NFKC").replace(/(?<=\d),(?=\d{3}(?!\d))/g, "");
  return Array.from(plain.matchAll(/(\d+)(?:\.(\d+))?/g), ([, whole = "", fraction = ""]) => {
    let end = fraction.length;
    while (fraction[end - 1] === "0") end--;
    return `${whole.replace(/^0+/, "")}.${fraction.slice(0, end)}`;
  });
}

function vocabularyOf(sources: Sources): Vocabulary {
  if (!sourcesRule.test(sources)) throw new TypeError(`grounded: "sources" must return ${sourcesRule.expected}.`);
  const text = typeof sources === "string" ? sources : sources.join("\n");
  return { words: new Set(contentWords(text)), numbers: new Set(numbersOf(text)) };
}

function argumentValues({ toolCalls }: Completion): string[] {
  const values: string[] = [];
  for (const call of toolCalls) {
    rewriteJsonText(call.arguments, (text, key) => {
      if (key !== undefined || !call.arguments.trimStart().startsWith("{")) values.push(text);
      return text;
    });
  }
  return values;
}

function sentencesOf(text: string): string[] {
  return text.replace(listNumberOrCitation, " ").split(sentenceBreak);
}

/**
 * Blocks a reply whose words or numbers are not in the sources. It compares words, not meaning: it catches an invented
 * figure, misses a negation, and may refuse a fair paraphrase.
 *
 * @example
 * guardrails({ output: [grounded({ sources: ["Refunds are paid within 14 days."] })] });
 */
export function grounded(options: GroundedOptions): Guard {
  checkOptions("grounded", options, {
    sources: accepts.required(accepts.either(sourcesRule, accepts.function)),
    minSupport: accepts.number(0, 1),
    numbers: accepts.boolean,
    toolArguments: accepts.boolean,
    allow: accepts.list(accepts.text),
  });
  const { sources, minSupport = 0.6, numbers = true, toolArguments = true, allow = [] } = options;
  const fixed = typeof sources === "function" ? undefined : vocabularyOf(sources);
  const keyOf = (sentence: string): string => wordsOf(sentence.toLowerCase()).join(" ");
  const allowed = new Set(allow.flatMap(sentencesOf).map(keyOf));

  function faultOf(sentence: string, known: Vocabulary): string | undefined {
    if (sentence === "" || (allowed.size > 0 && allowed.has(keyOf(sentence)))) return undefined;
    if (numbers && !numbersOf(sentence).every((number) => known.numbers.has(number))) {
      return "The reply has a number that is not in the sources.";
    }
    const words = contentWords(sentence);
    const supported = words.filter((word) => known.words.has(word)).length;
    if (words.length < minContentWords || supported / words.length >= minSupport) return undefined;
    return `The reply has a sentence with only ${supported} of its ${words.length} content words in the sources.`;
  }

  return {
    name: "grounded",
    async output(reply, { request }) {
      const known = fixed ?? vocabularyOf(typeof sources === "function" ? await sources(request) : sources);
      for (const sentence of [reply.text, ...(toolArguments ? argumentValues(reply) : [])].flatMap(sentencesOf)) {
        const reason = faultOf(sentence, known);
        if (reason) return { action: "block", reason };
      }
      return undefined;
    },
  };
}
