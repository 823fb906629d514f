import { AnyLayer } from "@llayer/core";
import { CacheStore } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Layer } from "@llayer/core";
import { Stored } from "@llayer/core";

export {
    cache,
    memoryCacheStore,
    semanticCache,
    type CacheLayer,
    type CacheOptions,
    type CacheSelector,
    type CacheStats,
    type MemoryCacheStoreOptions,
    type SemanticCacheLayer,
    type SemanticCacheOptions,
    type SemanticEntry,
    type SemanticIndex,
    type SemanticMatch,
};

interface CacheLayer extends AnyLayer {
    invalidate(selector: CacheSelector): Promise<void>;
    clear(): Promise<void>;
    stats(): CacheStats;
}

interface CacheOptions<Req = ChatRequest> extends MemoryCacheStoreOptions {
    readonly ttlMs?: number;
    readonly staleMs?: number;
    readonly key?: (request: Req, call: Call | undefined) => unknown;
    readonly name?: string;
    readonly store?: CacheStore;
    readonly storeTimeoutMs?: number;
}

type CacheSelector = {
    readonly request: unknown;
    readonly tenant?: string;
    readonly metadata?: Call["metadata"];
} | {
    readonly key: unknown;
    readonly tenant?: string;
} | {
    readonly user: string;
} | {
    readonly tenant: string;
};

interface CacheStats {
    readonly hits: number;
    readonly misses: number;
    readonly joined: number;
    readonly stale: number;
    readonly savedUsd: number;
}

interface MemoryCacheStoreOptions {
    readonly maxEntries?: number;
    readonly maxBytes?: number;
}

interface SemanticCacheLayer extends Layer {
    invalidate(selector: {
        readonly user: string;
    } | {
        readonly tenant: string;
    } | {
        readonly request: ChatRequest;
    }): Promise<void>;
    clear(): Promise<void>;
    stats(): Pick<CacheStats, "hits" | "misses" | "savedUsd">;
}

interface SemanticCacheOptions {
    readonly embed: (text: string, call: Call) => Promise<readonly number[]>;
    readonly threshold?: number;
    readonly ttlMs?: number;
    readonly embedTimeoutMs?: number;
    readonly indexTimeoutMs?: number;
    readonly name?: string;
    readonly index?: SemanticIndex;
    readonly maxEntries?: number;
    readonly maxBytes?: number;
}

interface SemanticEntry {
    readonly id: string;
    readonly partition: string;
    readonly vector: readonly number[];
    readonly value: string;
    readonly tags: readonly string[];
    readonly ttlMs: number;
}

interface SemanticIndex {
    nearest(name: string, partition: string, vector: readonly number[]): Stored<SemanticMatch | undefined>;
    add(name: string, entry: SemanticEntry): Stored<void>;
    delete(name: string, id: string): Stored<void>;
    invalidate(name: string, tag: string): Stored<void>;
    clear(name: string): Stored<void>;
}

interface SemanticMatch {
    readonly id: string;
    readonly value: string;
    readonly similarity: number;
}

declare function cache<Req = ChatRequest>(options?: CacheOptions<Req>): CacheLayer;

declare function memoryCacheStore(options?: MemoryCacheStoreOptions): CacheStore;

declare function semanticCache(options: SemanticCacheOptions): SemanticCacheLayer;
