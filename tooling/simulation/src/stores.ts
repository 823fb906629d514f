import { memoryCacheStore } from "@llayer/cache";
import { memoryBreakerStore } from "@llayer/circuit-breaker";
import { memoryConversationStore } from "@llayer/context";
import { memoryBudgetStore } from "@llayer/cost";
import { memoryLimitStore } from "@llayer/rate-limit";
import { memoryFlagStore } from "@llayer/router";
import type { StackStores } from "@llayer/stack";
import type { World } from "@llayer/testing";

export function sharedStores({ shared }: World): StackStores {
  return {
    cache: shared("cache", () => memoryCacheStore({ maxEntries: 100 })),
    limits: shared("limits", memoryLimitStore),
    budgets: shared("budgets", memoryBudgetStore),
    breakers: shared("breakers", memoryBreakerStore),
    flags: shared("flags", memoryFlagStore),
    conversations: shared("conversations", memoryConversationStore),
  };
}
