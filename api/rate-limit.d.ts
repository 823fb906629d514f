import { AnyLayer } from "@llayer/core";
import { By } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { LimitStore } from "@llayer/core";
import { Period } from "@llayer/core";
import { SlotStore } from "@llayer/core";
import { StoreFailurePolicy } from "@llayer/core";

export {
    concurrency,
    memoryLimitStore,
    rateLimit,
    type ConcurrencyOptions,
    type Limit,
    type MemoryLimitStoreOptions,
    type RateLimitOptions,
};

interface ConcurrencyOptions<Req = ChatRequest> {
    readonly max: number | ((request: Req, call: Call | undefined) => number);
    readonly maxQueue?: number;
    readonly maxWaitMs?: number;
    readonly by?: By<Req>;
    readonly priority?: (request: Req, call: Call | undefined) => "low" | "normal" | "high" | number | undefined;
    readonly name?: string;
    readonly store?: SlotStore;
    readonly leaseMs?: number;
    readonly maxKeys?: number;
    readonly whenStoreFails?: StoreFailurePolicy;
}

type Limit<Req = ChatRequest> = {
    readonly per: Period;
    readonly by?: By<Req>;
    readonly name?: string;
} & ({
    readonly requests: number;
    readonly tokens?: undefined;
} | {
    readonly tokens: number;
    readonly requests?: undefined;
});

interface MemoryLimitStoreOptions {
    readonly maxKeys?: number;
}

interface RateLimitOptions<Req = ChatRequest> {
    readonly limits: readonly Limit<Req>[] | ((request: Req, call: Call | undefined) => readonly Limit<Req>[]);
    readonly maxWaitMs?: number;
    readonly maxQueue?: number;
    readonly estimate?: (request: Req) => number | Promise<number>;
    readonly chargeUnseen?: boolean;
    readonly strict?: boolean;
    readonly maxKeys?: number;
    readonly name?: string;
    readonly store?: LimitStore;
    readonly whenStoreFails?: StoreFailurePolicy;
}

declare function concurrency<Req = ChatRequest>(options: ConcurrencyOptions<Req>): AnyLayer & {
    readonly running: number;
    readonly queued: number;
};

declare function memoryLimitStore(options?: MemoryLimitStoreOptions): LimitStore & SlotStore;

declare function rateLimit<Req = ChatRequest>(options: RateLimitOptions<Req>): AnyLayer;
