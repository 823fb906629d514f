import type {
  BreakerStore,
  BudgetStore,
  CacheStore,
  ConversationStore,
  FactStore,
  FeedbackStore,
  FlagStore,
  LimitStore,
  SlotStore,
} from "@llayer/core";
import { breakerScenarios } from "./breakers.js";
import { budgetScenarios } from "./budgets.js";
import { cacheScenarios } from "./cache.js";
import { conversationScenarios } from "./conversations.js";
import { factScenarios } from "./facts.js";
import { feedbackScenarios } from "./feedback.js";
import { flagScenarios } from "./flags.js";
import { limitScenarios } from "./limits.js";
import type { Scenarios } from "./scenario.js";
import { slotScenarios } from "./slots.js";

/** Any of the stores, by kind. */
export interface StoresToCheck {
  readonly breakers?: BreakerStore;
  readonly budgets?: BudgetStore;
  readonly cache?: CacheStore;
  readonly conversations?: ConversationStore;
  readonly facts?: FactStore;
  readonly feedback?: FeedbackStore;
  readonly flags?: FlagStore;
  /** One store serves both `rateLimit` and `concurrency`. */
  readonly limits?: LimitStore & SlotStore;
}

const scenarios: { readonly [Kind in keyof StoresToCheck]-?: Scenarios<Required<StoresToCheck>[Kind]> } = {
  breakers: breakerScenarios,
  budgets: budgetScenarios,
  cache: cacheScenarios,
  conversations: conversationScenarios,
  facts: factScenarios,
  feedback: feedbackScenarios,
  flags: flagScenarios,
  limits: { ...limitScenarios, ...slotScenarios },
};

/**
 * Tests stores against their contracts, in real time and under names of its own. It rejects with every broken promise.
 *
 * @example
 * await checkStore({ limits: myLimitStore, flags: myFlagStore });
 */
export async function checkStore(stores: StoresToCheck): Promise<void> {
  const given = Object.entries(stores ?? {}).filter(([, store]) => store !== undefined);
  if (given.length === 0 || given.some(([kind]) => !Object.hasOwn(scenarios, kind))) {
    throw new TypeError(
      `checkStore takes stores by kind, as in { limits: store }. The kinds are ${Object.keys(scenarios).join(", ")}.`,
    );
  }
  const runs = given.flatMap(([kind, store]) =>
    // The kind was checked above, and names this store's own contract.
    Object.entries(scenarios[kind as keyof StoresToCheck] as Scenarios<unknown>).map(async ([promise, scenario]) => {
      try {
        await scenario(store, `check-${crypto.randomUUID()}`);
        return [];
      } catch (error) {
        return [`${kind}: ${promise}: ${error instanceof Error ? error.message : String(error)}`];
      }
    }),
  );
  const failures = (await Promise.all(runs)).flat();
  if (failures.length > 0) throw new Error(`checkStore failed:\n- ${failures.join("\n- ")}`);
}
