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
    type AllRedisStores,
    type RedisStores,
    type RedisStoresOptions,
};

interface AllRedisStores extends RedisStores {
    readonly feedback: FeedbackStore;
    readonly facts: FactStore;
}

interface RedisStores {
    readonly cache: CacheStore;
    readonly limits: LimitStore & SlotStore;
    readonly breakers: BreakerStore;
    readonly flags: FlagStore;
    readonly budgets: BudgetStore;
    readonly conversations: ConversationStore;
}

interface RedisStoresOptions {
    readonly prefix?: string;
    readonly timeoutMs?: number;
}

declare function redisStores(client: Redis | Cluster, options?: RedisStoresOptions): AllRedisStores;
