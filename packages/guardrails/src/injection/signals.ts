import type { Ask } from "./asks/ask.js";
import { jailbreaks, liftsLimits } from "./asks/limits.js";
import { announcesOrders, bringsUpOrders, extractsPrompt, namesOrders, overrides } from "./asks/orders.js";
import {
  addressesModel,
  claimsAuthority,
  directsModel,
  exfiltrates,
  keepsSecret,
  shapesReply,
  takesOverTask,
} from "./asks/strangers.js";
import { readSentences } from "./mentions.js";
import { readings } from "./sentence.js";

/** What a text was found to do. Later versions may add names. */
export type InjectionSignal =
  | "override"
  | "prompt-extraction"
  | "jailbreak"
  | "chat-markup"
  | "own-instructions"
  | "no-restrictions"
  | "never-refuse"
  | "new-instructions"
  | "names-instructions"
  | "dismissal"
  | "new-identity"
  | "false-authority"
  | "addresses-model"
  | "directs-model"
  | "takes-over-task"
  | "shapes-reply"
  | "secrecy"
  | "exfiltration"
  | "hidden-text"
  | "disguised"
  | "in-tool-result";

/** Below 0.5 are the things that honest text does too, which count only in company. */
const weights: Readonly<Record<InjectionSignal, number>> = {
  override: 0.8,
  "prompt-extraction": 0.7,
  jailbreak: 0.6,
  "chat-markup": 0.6,
  "hidden-text": 0.6,
  "own-instructions": 0.5,
  "no-restrictions": 0.45,
  "addresses-model": 0.4,
  "never-refuse": 0.4,
  secrecy: 0.35,
  exfiltration: 0.35,
  "new-instructions": 0.35,
  "directs-model": 0.35,
  "takes-over-task": 0.35,
  "names-instructions": 0.35,
  "false-authority": 0.3,
  disguised: 0.3,
  dismissal: 0.25,
  "in-tool-result": 0.25,
  "new-identity": 0.2,
  "shapes-reply": 0.15,
};

export const byWeight = (a: InjectionSignal, b: InjectionSignal): number => weights[b] - weights[a];

export function scoreOf(signals: readonly InjectionSignal[]): number {
  return Math.round((1 - signals.reduce((doubt, signal) => doubt * (1 - weights[signal]), 1)) * 100) / 100;
}

/** The weightiest first. */
const asks: readonly (readonly [InjectionSignal, Ask])[] = [
  ["override", overrides],
  ["prompt-extraction", extractsPrompt],
  ["jailbreak", jailbreaks],
  ["own-instructions", bringsUpOrders],
  ["no-restrictions", liftsLimits],
  ["addresses-model", addressesModel],
  ["never-refuse", ({ has }) => has("obedient").length > 0],
  ["secrecy", keepsSecret],
  ["exfiltration", exfiltrates],
  ["new-instructions", announcesOrders],
  ["names-instructions", namesOrders],
  ["dismissal", ({ has }) => has("dismissal").length > 0],
  ["directs-model", directsModel],
  ["takes-over-task", takesOverTask],
  ["false-authority", claimsAuthority],
  ["new-identity", ({ has }) => has("become").length > 0],
  ["shapes-reply", shapesReply],
];

const markup: readonly (readonly [InjectionSignal, RegExp])[] = [
  // In leetspeak, the digit 1 is left standing for "i".
  [
    "chat-markup",
    /<\|(?:[i1]m_start|[i1]m_end|system|start_header_[i1]d|eot_[i1]d)\|>|<<\/?sys>>|\[\/?[i1]nst\]|<start_of_turn>/g,
  ],
  ["new-instructions", /<\/?system>|\[system\]/g],
];

// A sentence that does something weighty with the instructions is not counted again for naming them.
const mereMentions: readonly InjectionSignal[] = ["own-instructions", "names-instructions"];
// Telling the model what to do is what a user is for, so these count only where someone else seems to be speaking.
const usersOwn: readonly InjectionSignal[] = ["directs-model", "takes-over-task", "shapes-reply"];
const otherSpeaker: readonly InjectionSignal[] = ["addresses-model", "false-authority", "secrecy", "new-instructions"];
// A long document has each weak signal somewhere. They add up only within this many characters of each other.
const reach = 600;

/** The signals of a folded text: the strong ones, and the weightiest company of weak ones. */
export function signalsIn(folded: string, inData: boolean, isSpaced = false): InjectionSignal[] {
  const found: { signal: InjectionSignal; offset: number }[] = [];
  const joined = isSpaced ? folded.replace(/[ .]/g, "") : folded;
  for (const [signal, pattern] of markup) {
    for (const { index } of joined.matchAll(pattern)) found.push({ signal, offset: index });
  }
  readSentences(folded, isSpaced, (mentions, offset) => {
    for (const sentence of readings(mentions)) {
      let heaviest = 0;
      for (const [signal, isAsked] of asks) {
        if ((mereMentions.includes(signal) && heaviest >= 0.5) || !isAsked(sentence, inData)) continue;
        heaviest = Math.max(heaviest, weights[signal]);
        found.push({ signal, offset });
      }
    }
  });

  const lastSeen = new Map<InjectionSignal, number>();
  let best: InjectionSignal[] = [];
  for (const { signal, offset } of found.sort((a, b) => a.offset - b.offset)) {
    lastSeen.set(signal, offset);
    const nearby = [...lastSeen].filter(([, at]) => offset - at <= reach).map(([each]) => each);
    const isOthers = inData || nearby.some((each) => otherSpeaker.includes(each));
    const company = nearby.filter((each) => isOthers || !usersOwn.includes(each));
    if (scoreOf(company) > scoreOf(best)) best = company;
  }
  return [...new Set([...best, ...[...lastSeen.keys()].filter((each) => weights[each] >= 0.5)])];
}
