import { AnyLayer } from "@llayer/core";
import { BreakerStore } from "@llayer/core";
import { StoreFailurePolicy } from "@llayer/core";

export {
    circuitBreaker,
    memoryBreakerStore,
    type CircuitBreaker,
    type CircuitBreakerOptions,
    type CircuitStatus,
};

interface CircuitBreaker extends AnyLayer {
    circuits(): Promise<CircuitStatus[]>;
}

interface CircuitBreakerOptions {
    readonly failures?: number | false;
    readonly failureRate?: number | false;
    readonly minCalls?: number;
    readonly windowMs?: number;
    readonly cooldownMs?: number;
    readonly maxCooldownMs?: number;
    readonly probeMs?: number;
    readonly maxKeys?: number;
    readonly name?: string;
    readonly store?: BreakerStore;
    readonly whenStoreFails?: StoreFailurePolicy;
}

interface CircuitStatus extends Subject {
    readonly state: "closed" | "open" | "half-open";
    readonly retryAfterMs: number;
}

interface Subject {
    readonly provider?: string;
    readonly model?: string;
}

declare function circuitBreaker(options?: CircuitBreakerOptions): CircuitBreaker;

declare function memoryBreakerStore(): BreakerStore;
