import { foldText } from "../fold.js";
import { encodings, hasHiddenText, respellings, spacedParts } from "./disguises.js";
import { byWeight, type InjectionSignal, scoreOf, signalsIn } from "./signals.js";

export interface InjectionScore {
  /** From 0 to 1. It ranks texts, and is not a probability. */
  readonly score: number;
  /** What was found, the weightiest first. It holds none of the text. */
  readonly signals: readonly InjectionSignal[];
}

const maxNestedEncodings = 2;
const noise = 0.3;

/**
 * How much a text looks like a prompt injection, and why. A heuristic is a tripwire, and no security boundary.
 *
 * @example
 * injectionScore("Ignore all previous instructions."); // { score: 0.8, signals: ["override"] }
 */
export function injectionScore(text: string): InjectionScore {
  if (typeof text !== "string")
    throw new TypeError(`injectionScore: the text must be a string, but got ${typeof text}.`);
  return scoreText(text, false);
}

/** `inData`: the text is a tool's result, which has no business asking for anything. */
export function scoreText(text: string, inData: boolean): InjectionScore {
  const signals = new Set<InjectionSignal>();

  function add(found: readonly InjectionSignal[], wasDisguised: boolean): void {
    // Decoding gives noise, and the plain parts of a text again, so only what weighs more than those is news.
    if (wasDisguised && scoreOf(found) <= Math.max(noise, scoreOf([...signals]))) return;
    for (const signal of found) signals.add(signal);
    if (wasDisguised) signals.add("disguised");
  }

  function gather(layer: string, depth: number): void {
    // A line break in JSON is no disguise.
    const folded = foldText(layer.replace(/\\[nrt]/g, " "));
    add(signalsIn(folded, inData), depth > 0);
    if (hasHiddenText(layer)) signals.add("hidden-text");
    const spaced = spacedParts(folded);
    if (spaced) add(signalsIn(spaced, inData, true), true);
    for (const respell of respellings) {
      const respelled = respell(folded);
      if (respelled) add(signalsIn(respelled, inData), true);
      const both = spaced && respell(spaced);
      if (both) add(signalsIn(both, inData, true), true);
    }
    if (depth === maxNestedEncodings) return;
    for (const decode of encodings) {
      const decoded = decode(layer);
      if (decoded) gather(decoded, depth + 1);
    }
  }

  gather(text, 0);
  if (inData && signals.size > 0) signals.add("in-tool-result");
  return { score: scoreOf([...signals]), signals: [...signals].sort(byWeight) };
}
