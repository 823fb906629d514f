import { type ChatRequest, estimateTokens, LlmError } from "@llayer/core";
import { maxNameLength } from "../model-names.js";
import { cardAtTier, type RateCard, searchFees, worstCaseUsd } from "../rate-card.js";
import { toNanos } from "./money.js";
import type { BudgetOptions } from "./options.js";
import { outputCeiling } from "./output-ceiling.js";
import { type BilledSettings, billedSettings } from "./settings.js";

/** The worst case of a request, in nano-dollars, for three lengths of reply. */
export interface Quote {
  /** For the longest reply that the request can get. */
  readonly amount: number;
  /** For a reply of the usual length, where the budget may shorten it. */
  readonly usualAmount: number;
  /** For the shortest reply that it may be held to. */
  readonly minAmount: number;
  /** Whether the request leaves the reply's length to the model. */
  readonly isOpen: boolean;
  readonly settings: BilledSettings;
  /** How a grant bounds the reply. */
  within(granted: number): Bound;
}

export interface Bound {
  /** The longest reply that is paid for. */
  readonly maxTokens: number;
  /** Whether the request must say so. */
  readonly mustBeSet: boolean;
  /** Whether it depends on the money that is left. */
  readonly isReduced: boolean;
}

// The Responses API takes no less, so its adapter raises a smaller limit to this.
const fewestTokens = 16;
const usualTokens = 4_096;
// For a model of which nothing is known but its price.
const assumedCeiling = 131_072;
// A quick count of the input can be this much too low.
const countingError = 1.3;

export function quoteOf(request: ChatRequest, card: RateCard, inputTokens: number, options: BudgetOptions): Quote {
  // A call with a purpose asks for no answer, and its API takes no limit on one.
  const given = request.maxTokens ?? (request.purpose && usualTokens);
  // Some hosts read a negative limit as none at all.
  if (given !== undefined && !(Number.isFinite(given) && given >= 1)) {
    throw new LlmError("bad-request", 'budget: "maxTokens" must be a number of at least 1, or be left out.');
  }
  if (!(Number.isFinite(inputTokens) && inputTokens >= 0)) {
    throw new TypeError('budget: "estimate" must give a finite number of at least 0.');
  }
  const settings = billedSettings(request);
  const { limit, choices, serviceTier } = settings;
  const cards = serviceTier === undefined ? [card] : [card, cardAtTier(card, serviceTier)];
  const priceOf = (tokens: number): number => {
    const outputTokens = request.purpose === "embed" ? 0 : Math.max(tokens, limit, fewestTokens) * choices;
    return toNanos(
      Math.max(...cards.map((each) => worstCaseUsd(each, inputTokens, outputTokens))) + searchFees(card, settings),
    );
  };

  const asked = request.reasoning?.maxTokens ?? 0;
  const usualLength =
    (options.defaultMaxTokens ?? usualTokens) + (Number.isSafeInteger(asked) && asked > 0 ? asked : 0);
  const room = given === undefined ? roomForReply(request, card) : { most: given, surely: given };
  const isDefaulted = given === undefined && options.defaultMaxTokens !== undefined && usualLength < room.most;
  const longest = isDefaulted ? usualLength : room.most;
  const isFixed = given !== undefined && !(options.lowerMaxTokens && !request.purpose);
  const usual = isFixed ? longest : Math.min(longest, usualLength);
  const shortest = isFixed ? longest : Math.min(longest, fewestTokens);
  const amount = priceOf(longest);
  const usualAmount = usual === longest ? amount : priceOf(usual);
  const minAmount = shortest === longest ? amount : priceOf(shortest);

  function tokensWithin(granted: number): number {
    if (granted >= amount) return longest;
    const [from, to, low, high] =
      granted >= usualAmount ? [usual, longest, usualAmount, amount] : [shortest, usual, minAmount, usualAmount];
    // Price is convex in output tokens, so a straight line between two ends never undercharges.
    return from + Math.floor(((granted - low) * (to - from)) / (high - low));
  }

  return {
    amount,
    usualAmount,
    minAmount,
    isOpen: given === undefined,
    settings,
    within(granted) {
      const paidFor = tokensWithin(granted);
      const mustBeSet = isDefaulted || paidFor < longest;
      const isReduced = paidFor < longest && (given !== undefined || paidFor !== usual);
      return { maxTokens: mustBeSet ? Math.min(paidFor, room.surely) : paidFor, mustBeSet, isReduced };
    },
  };
}

/** The longest reply that the model can give to this request, and a limit that its window surely holds. */
function roomForReply(request: ChatRequest, { contextWindow }: RateCard): { most: number; surely: number } {
  const ceiling = outputCeiling((request.model ?? "").slice(0, maxNameLength));
  const input = contextWindow === undefined ? 0 : estimateTokens(request);
  // An input past the listed window is either refused, or has a longer one than is listed.
  if (contextWindow === undefined || input >= contextWindow) {
    return { most: ceiling ?? assumedCeiling, surely: Number.POSITIVE_INFINITY };
  }
  return {
    most: Math.min(ceiling ?? contextWindow, contextWindow - input),
    surely: Math.max(Math.floor(contextWindow - input * countingError), Math.ceil((contextWindow - input) / 4)),
  };
}
