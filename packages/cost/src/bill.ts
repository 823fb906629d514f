import type { Completion, Usage } from "@llayer/core";
import { familyOf } from "./model-names.js";
import type { PriceBook } from "./prices.js";
import { type RateCard, searchFees, usdOf } from "./rate-card.js";

interface Attempt {
  readonly usage: Usage;
  /** Absent where it failed. */
  readonly result: Completion | undefined;
  readonly provider: string;
  /** The model that answered. */
  readonly model: string;
  readonly requested: string | undefined;
}

type Found = RateCard | undefined;

/** The name of a model or a provider that nothing has named. */
export const unknown = "unknown";
// Their stated bills are in dollars. Other hosts use the same fields for credits, or send zeros.
const statesItsBill = new Set(["openrouter", "perplexity", "xai"]);
// Hosts of one model differ in price, and tools add fees, but not by this much.
const widestRatio = 100;
const mostFeesUsd = 10;

/** What an attempt cost in US dollars, or undefined. A promise only until the catalogue has loaded. */
export function priceOf(
  attempt: Attempt,
  book: PriceBook,
  defaultCard: Found,
): number | undefined | Promise<number | undefined> {
  const { provider, model, requested, usage } = attempt;
  const found = [findCard(book, provider, model, requested)];
  for (const { model: other = model } of usage.iterations ?? []) {
    found.push(familyOf(other) === familyOf(model) ? undefined : book.cardFor(provider, other));
  }
  if (found.every(isAtHand)) return dollarsOf(attempt, found, defaultCard);
  // The attempt has been paid for, so a catalogue that cannot load must not lose its answer.
  const loaded = found.map((card) => Promise.resolve(card).catch(() => undefined));
  return Promise.all(loaded).then((cards) => dollarsOf(attempt, cards, defaultCard));
}

function isAtHand(card: Found | Promise<Found>): card is Found {
  return !(card instanceof Promise);
}

function findCard(
  book: PriceBook,
  provider: string,
  reported: string,
  requested: string | undefined,
): ReturnType<PriceBook["cardFor"]> {
  const override = book.overrideFor(reported) ?? book.overrideFor(requested);
  if (override || reported === unknown) return override;
  // A snapshot newer than the catalogue costs what the name that led to it does.
  const orRequested = (card: RateCard | undefined): ReturnType<PriceBook["cardFor"]> =>
    card ?? (requested && familyOf(requested) === familyOf(reported) ? book.cardFor(provider, requested) : undefined);
  const found = book.cardFor(provider, reported);
  return found instanceof Promise ? found.then(orRequested) : orRequested(found);
}

/** The first card is of the model that answered. The rest are of iterations that another model ran. */
function dollarsOf(attempt: Attempt, [card, ...others]: readonly Found[], defaultCard: Found): number | undefined {
  const { usage, result } = attempt;
  const listed = card && listedUsd(usage, card, others);
  if (card?.isOverride) return listed;
  return (
    statedUsd(attempt, listed) ??
    listed ??
    amountOf(result?.cost) ??
    (defaultCard && listedUsd(usage, defaultCard, others))
  );
}

function listedUsd(usage: Usage, card: RateCard, others: readonly Found[]): number {
  const { iterations, serviceTier } = usage;
  if (!iterations?.length) return usdOf(card, usage);
  let usd = searchFees(card, usage);
  let { inputTokens, outputTokens } = usage;
  for (const [at, iteration] of iterations.entries()) {
    const other = others[at];
    usd += other ? usdOf(other, iteration) : usdOf(card, { ...iteration, serviceTier });
    inputTokens -= iteration.inputTokens;
    outputTokens -= iteration.outputTokens;
  }
  // The estimate for a broken stream goes beyond the iterations that were reported.
  if (inputTokens <= 0 && outputTokens <= 0) return usd;
  return (
    usd + usdOf(card, { inputTokens: Math.max(0, inputTokens), outputTokens: Math.max(0, outputTokens), serviceTier })
  );
}

/** The provider's own figure, where it can be true. */
function statedUsd(
  { usage, result, provider, model, requested }: Attempt,
  listed: number | undefined,
): number | undefined {
  if (!statesItsBill.has(result?.provider ?? provider)) return undefined;
  const { cost, is_byok: isOwnKey } = result?.providerData ?? {};
  // With the user's own provider key, `cost` is only OpenRouter's fee.
  if (isOwnKey && usage.billedUsd === undefined) return listed && listed + (amountOf(cost) ?? 0);
  const stated = amountOf(usage.billedUsd ?? cost);
  if (stated === undefined || model.endsWith(":free") || requested?.endsWith(":free")) return stated;
  if (listed === undefined) return stated;
  // A figure from the middle of a stream leaves out what came after it.
  if (usage.estimated && stated < listed) return undefined;
  return stated >= listed / widestRatio && stated <= listed * widestRatio + mostFeesUsd ? stated : undefined;
}

function amountOf(value: unknown): number | undefined {
  return typeof value === "number" && Number.isFinite(value) && value >= 0 ? value : undefined;
}
