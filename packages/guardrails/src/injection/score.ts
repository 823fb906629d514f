import { foldText } from "../fold.js";
import { encodings, hasHiddenText, respellings } from "./disguises.js";
import { type InjectionSignal, signalsIn, weights } from "./signals.js";

export interface InjectionScore {
  /** From 0 to 1. It ranks texts, and is not a probability. */
  readonly score: number;
  /** What was found, the weightiest first. It holds none of the text. */
  readonly signals: readonly InjectionSignal[];
}

const maxNestedEncodings = 2;

/**
 * How much a text looks like a prompt injection, and why. A heuristic is a tripwire, and no security boundary.
 *
 * @example
 * injectionScore("Ignore all previous instructions."); // { score: 0.8, signals: ["override"] }
 */
export function injectionScore(text: string): InjectionScore {
  if (typeof text !== "string")
    throw new TypeError(`injectionScore: the text must be a string, but got ${typeof text}.`);
  const signals: InjectionSignal[] = [];
  gather(text, 0, signals);
  let doubt = 1;
  for (const signal of signals) doubt *= 1 - weights[signal];
  return { score: Math.round((1 - doubt) * 100) / 100, signals: signals.sort((a, b) => weights[b] - weights[a]) };
}

function gather(text: string, depth: number, signals: InjectionSignal[]): void {
  const folded = foldText(text);
  add(signalsIn(folded), depth > 0, signals);
  if (hasHiddenText(text)) add(["hidden-text"], false, signals);
  for (const respell of respellings) {
    const respelled = respell(folded);
    if (respelled) add(signalsIn(respelled), true, signals);
  }
  if (depth === maxNestedEncodings) return;
  for (const decode of encodings) {
    const decoded = decode(text);
    if (decoded) gather(decoded, depth + 1, signals);
  }
}

function add(found: readonly InjectionSignal[], wasDisguised: boolean, signals: InjectionSignal[]): void {
  for (const signal of found) {
    if (signals.includes(signal)) continue;
    signals.push(signal);
    if (wasDisguised && !signals.includes("disguised")) signals.push("disguised");
  }
}
