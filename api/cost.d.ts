import { BudgetStore } from "@llayer/core";
import { By } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Layer } from "@llayer/core";
import { Period } from "@llayer/core";
import { StoreFailurePolicy } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    budget,
    cost,
    estimateCost,
    memoryBudgetStore,
    modelInfo,
    type BudgetAlert,
    type BudgetLayer,
    type BudgetLimit,
    type BudgetOptions,
    type BudgetStatus,
    type CostEstimate,
    type CostLayer,
    type CostOptions,
    type CostReport,
    type CostTotal,
    type CostTotals,
    type EstimateOptions,
    type FullPrice,
    type MemoryBudgetStoreOptions,
    type ModelInfo,
    type Price,
    type Prices,
};

type BudgetAlert = {
    readonly reason: "threshold" | "spike";
    readonly share: number;
    readonly limitUsd: number;
    readonly spentUsd: number;
    readonly per: Period;
    readonly scope?: string;
} | {
    readonly reason: "costly-call";
    readonly usd: number;
    readonly model: string;
    readonly metadata: NonNullable<Call["metadata"]>;
};

type BudgetLayer = CostLayer & {
    status(caller?: {
        readonly metadata?: Call["metadata"];
        readonly request?: ChatRequest;
    }): Promise<BudgetStatus[]>;
};

interface BudgetLimit {
    readonly usd: number;
    readonly per: Period;
    readonly by?: By;
    readonly name?: string;
    readonly alertOnly?: boolean;
    readonly shedAt?: number;
}

interface BudgetOptions extends Pick<CostOptions, "prices" | "onCost"> {
    readonly limits: readonly BudgetLimit[] | ((request: ChatRequest, call: Call | undefined) => readonly BudgetLimit[]);
    readonly defaultPrice?: FullPrice;
    readonly defaultMaxTokens?: number;
    readonly lowerMaxTokens?: boolean;
    readonly maxWaitMs?: number;
    readonly estimate?: (request: ChatRequest) => number | Promise<number>;
    readonly mediaTokens?: MediaTokens;
    readonly chargeUnseen?: boolean;
    readonly alertAt?: readonly number[];
    readonly costlyCallUsd?: number;
    readonly spike?: Pick<BudgetLimit, "usd" | "per" | "by">;
    readonly onAlert?: (alert: BudgetAlert) => unknown;
    readonly priority?: (request: ChatRequest, call: Call | undefined) => "low" | "normal" | "high" | number | undefined;
    readonly maxKeys?: number;
    readonly name?: string;
    readonly store?: BudgetStore;
    readonly leaseMs?: number;
    readonly whenStoreFails?: StoreFailurePolicy;
}

interface BudgetStatus {
    readonly limit: BudgetLimit;
    readonly scope?: string;
    readonly spent: number;
    readonly reserved: number;
    readonly remaining: number;
    readonly resetsAt: number;
}

interface Charge {
    readonly model: string;
    readonly provider: string;
    readonly usd?: number;
    readonly usage: Usage;
    readonly estimated: boolean;
    readonly failed: boolean;
}

interface CostEstimate {
    readonly usd?: number;
    readonly inputTokens: number;
    readonly outputTokens: number;
}

type CostLayer = Layer & {
    totals(): CostTotals;
};

interface CostOptions {
    readonly prices?: Prices;
    readonly onCost?: (report: CostReport) => unknown;
    readonly maxKeys?: number;
}

interface CostReport extends Charge {
    readonly metadata: NonNullable<Call["metadata"]>;
}

interface CostTotal {
    readonly usd: number;
    readonly attempts: number;
    readonly unpriced: number;
    readonly estimated: number;
    readonly inputTokens: number;
    readonly outputTokens: number;
}

interface CostTotals extends CostTotal {
    readonly byModel: Readonly<Record<string, CostTotal>>;
    readonly byUser: Readonly<Record<string, CostTotal>>;
    readonly byFeature: Readonly<Record<string, CostTotal>>;
}

interface EstimateOptions {
    readonly provider?: string;
    readonly prices?: Prices;
    readonly inputTokens?: number;
    readonly outputTokens?: number;
}

interface FullPrice extends Price {
    readonly webSearch?: number;
    readonly fileSearch?: number;
    readonly serviceTiers?: Readonly<Record<string, number>>;
}

interface MediaTokens {
    readonly image?: number;
    readonly file?: number;
}

interface MemoryBudgetStoreOptions {
    readonly maxKeys?: number;
}

interface ModelInfo {
    readonly price?: Required<Price>;
    readonly contextWindow?: number;
}

interface Price {
    readonly input: number;
    readonly output: number;
    readonly cacheRead?: number;
    readonly cacheWrite?: number;
    readonly cacheWrite1h?: number;
}

type Prices = Readonly<Record<string, FullPrice>>;

declare function budget(options: BudgetOptions): BudgetLayer;

declare function cost(options?: CostOptions): CostLayer;

declare function estimateCost(request: ChatRequest, options?: EstimateOptions): Promise<CostEstimate>;

declare function memoryBudgetStore(options?: MemoryBudgetStoreOptions): BudgetStore;

declare function modelInfo(model: string, provider?: string): Promise<ModelInfo | undefined>;
