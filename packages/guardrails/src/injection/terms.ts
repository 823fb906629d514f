import { foldText } from "../fold.js";
import { chinese, indonesian, japanese, korean, thai, vietnamese } from "./words/east-asian.js";
import { english } from "./words/english.js";
import { dutch, german, scandinavian } from "./words/germanic.js";
import { borrowed, type Concept, type Lexicon } from "./words/lexicon.js";
import { french, italian, portuguese, romanian, spanish } from "./words/romance.js";
import { czech, polish, russian, ukrainian } from "./words/slavic.js";
import { arabic, hindi, persian, turkish } from "./words/west-asian.js";

export interface Meaning {
  readonly language: Lexicon;
  readonly concept: Concept;
  /** The term is a stem, which takes any ending. */
  readonly isStem: boolean;
}

interface Pattern {
  /** What is left of a term, as a lexicon writes it. */
  readonly rest: string;
  readonly language: Lexicon;
  readonly concept: Concept;
}

/** A trie of every language's terms, by UTF-16 unit, without their spaces. A node is worked out at its first visit. */
export interface Terms {
  readonly next: Map<number, Terms>;
  readonly meanings: Meaning[];
  /** Some term has a space here. */
  mayBreak: boolean;
  unread: Pattern[] | undefined;
}

const languages = [
  ...[borrowed, english, german, dutch, scandinavian, spanish, portuguese, italian, french, romanian],
  ...[russian, ukrainian, polish, czech, turkish, arabic, persian, hindi],
  ...[chinese, japanese, korean, thai, vietnamese, indonesian],
];

const nodeOf = (unread: Pattern[]): Terms => ({ next: new Map(), meanings: [], mayBreak: false, unread });

/** For a term that opens with a group: one term for each of its choices. Groups may nest. */
function choicesOf(term: string): string[] {
  const choices: string[] = [];
  let [depth, start, at] = [0, 1, 0];
  do {
    if (term[at] === "(") depth++;
    else if (term[at] === ")") depth--;
    if (depth === 0 || (depth === 1 && term[at] === "|")) {
      choices.push(term.slice(start, at));
      start = at + 1;
    }
  } while (++at < term.length && depth > 0);
  return choices.map((choice) => choice + term.slice(at));
}

function workOut(node: Terms, patterns: Pattern[]): void {
  node.unread = undefined;
  for (const pattern of patterns) {
    const { rest, language, concept } = pattern;
    if (rest === "" || rest === "*") node.meanings.push({ language, concept, isStem: rest === "*" });
    else if (rest.startsWith("(")) patterns.push(...choicesOf(rest).map((choice) => ({ ...pattern, rest: choice })));
    else if (rest.startsWith(" ")) {
      node.mayBreak = true;
      patterns.push({ ...pattern, rest: rest.slice(1) });
    } else {
      const child = node.next.get(rest.charCodeAt(0)) ?? nodeOf([]);
      child.unread?.push({ ...pattern, rest: rest.slice(1) });
      node.next.set(rest.charCodeAt(0), child);
    }
  }
}

export function childOf(node: Terms, unit: number): Terms | undefined {
  const child = node.next.get(unit);
  if (child?.unread) workOut(child, child.unread);
  return child;
}

let root: Terms | undefined;

export function allTerms(): Terms {
  if (root) return root;
  const patterns = languages.flatMap((language) =>
    // A lexicon has no other keys.
    (Object.entries(language) as [Concept, string][]).flatMap(([concept, list]) =>
      foldText(list.replace(/\s+/g, " "))
        .split(", ")
        .map((rest) => ({ rest, language, concept })),
    ),
  );
  root = nodeOf([]);
  workOut(root, patterns);
  return root;
}
