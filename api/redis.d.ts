import { BreakerStore } from "@llayer/core";
import { BudgetStore } from "@llayer/core";
import { CacheStore } from "@llayer/core";
import { Cluster } from "ioredis";
import { ConversationStore } from "@llayer/core";
import { FactStore } from "@llayer/core";
import { FeedbackStore } from "@llayer/core";
import { FlagStore } from "@llayer/core";
import { LimitStore } from "@llayer/core";
import { Redis } from "ioredis";
import { SlotStore } from "@llayer/core";

export {
    redisStores,
    type RedisStores,
    type RedisStoresOptions,
};

interface RedisStores {
    readonly cache: CacheStore;
    readonly limits: LimitStore & SlotStore;
    readonly breakers: BreakerStore;
    readonly flags: FlagStore;
    readonly feedback: FeedbackStore;
    readonly budgets: BudgetStore;
    readonly conversations: ConversationStore;
    readonly facts: FactStore;
}

interface RedisStoresOptions {
    readonly prefix?: string;
    readonly timeoutMs?: number;
}

declare function redisStores(client: Redis | Cluster, options?: RedisStoresOptions): RedisStores;
