import { AllowedUrlsOptions } from "@llayer/guardrails";
import { Audit } from "@llayer/observability";
import { AuditOptions } from "@llayer/observability";
import { AzureOptions } from "@llayer/providers-openai";
import { BalanceOptions } from "@llayer/router";
import { BannedTermsOptions } from "@llayer/guardrails";
import { BedrockOptions } from "@llayer/providers-bedrock";
import { BreakerStore } from "@llayer/core";
import { BudgetLayer } from "@llayer/cost";
import { BudgetOptions } from "@llayer/cost";
import { BudgetStore } from "@llayer/core";
import { CacheLayer } from "@llayer/cache";
import { CacheOptions } from "@llayer/cache";
import { CacheStore } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { CircuitBreakerOptions } from "@llayer/circuit-breaker";
import { CircuitStatus } from "@llayer/circuit-breaker";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { ConcurrencyOptions } from "@llayer/rate-limit";
import { ConversationLayer } from "@llayer/context";
import { ConversationOptions } from "@llayer/context";
import { ConversationStore } from "@llayer/core";
import { CostLayer } from "@llayer/cost";
import { CostOptions } from "@llayer/cost";
import { FallbackOptions } from "@llayer/router";
import { FitContextOptions } from "@llayer/context";
import { FlagStore } from "@llayer/core";
import { GuardrailsOptions } from "@llayer/guardrails";
import { HedgeOptions } from "@llayer/router";
import { InjectionOptions } from "@llayer/guardrails";
import { KillSwitch } from "@llayer/router";
import { KillSwitchOptions } from "@llayer/router";
import { Layer } from "@llayer/core";
import { LimitStore } from "@llayer/core";
import { Logging } from "@llayer/observability";
import { LoggingOptions } from "@llayer/observability";
import { Metrics } from "@llayer/observability";
import { MetricsOptions } from "@llayer/observability";
import { NoPromptLeakOptions } from "@llayer/guardrails";
import { NoSecretsOptions } from "@llayer/guardrails";
import { PiiOptions } from "@llayer/pii";
import { RateLimitOptions } from "@llayer/rate-limit";
import { RequestDefaults } from "@llayer/core";
import { ResumeOptions } from "@llayer/router";
import { RetryOptions } from "@llayer/retry";
import { SafeHtmlOptions } from "@llayer/guardrails";
import { SemanticCacheLayer } from "@llayer/cache";
import { SemanticCacheOptions } from "@llayer/cache";
import { SlotStore } from "@llayer/core";
import { TimeoutOptions } from "@llayer/timeout";
import { TracingOptions } from "@llayer/observability";
import { VertexOptions } from "@llayer/providers-vertex";
import { z } from "zod";

export {
    checkConfig,
    provider,
    stack,
    stackSchema,
    type GuardrailsConfig,
    type Stack,
    type StackConfig,
    type StackStores,
    type StackTarget,
    type TargetCircuit,
};

type Answer = string | Completion;

interface AttemptConfig {
    readonly retry?: RetryOptions | boolean;
    readonly circuitBreaker?: CircuitBreakerOptions | boolean;
    readonly timeout?: TimeoutOptions | boolean;
    readonly fitContext?: FitContextOptions | boolean;
}

interface ConnectionOptions extends AzureOptions, BedrockOptions, VertexOptions {
}

interface FunctionTarget extends TargetOptions {
    readonly complete: Complete;
    readonly provider?: undefined;
}

interface GuardrailsConfig extends GuardrailsOptions {
    readonly notEmpty?: boolean;
    readonly maxMessages?: number;
    readonly maxLength?: number;
    readonly maxTokens?: number;
    readonly injection?: InjectionOptions | boolean;
    readonly bannedTerms?: readonly string[] | (BannedTermsOptions & {
        readonly terms: readonly string[];
    });
    readonly noSecrets?: NoSecretsOptions | boolean;
    readonly noPromptLeak?: NoPromptLeakOptions | boolean;
    readonly allowedUrls?: readonly string[] | (AllowedUrlsOptions & {
        readonly urls: readonly string[];
    });
    readonly safeHtml?: SafeHtmlOptions | boolean;
    readonly allowedTools?: readonly string[];
    readonly allowedModels?: readonly string[];
}

type LongTarget = ProviderTarget | FunctionTarget;

type ProviderName = (typeof providerNames)[number];

interface ProviderTarget extends TargetOptions, ConnectionOptions {
    readonly provider: ProviderName;
    readonly complete?: undefined;
}

type Shape = {
    [Name in keyof StackConfig]-?: z.ZodOptional<z.ZodType<StackConfig[Name], StackConfig[Name]>>;
};

interface Stack extends Complete {
    readonly models: readonly string[];
    circuits(): Promise<TargetCircuit[]>;
    readonly logging?: Logging;
    readonly metrics?: Metrics;
    readonly audit?: Audit;
    readonly killSwitch?: KillSwitch;
    readonly conversation?: ConversationLayer;
    readonly cache?: CacheLayer;
    readonly semanticCache?: SemanticCacheLayer;
    readonly cost?: CostLayer;
    readonly budget?: BudgetLayer;
}

interface StackConfig extends AttemptConfig {
    readonly targets?: StackTarget | readonly StackTarget[];
    readonly models?: Readonly<Record<string, StackTarget | readonly StackTarget[]>>;
    readonly strategy?: "fallback" | "balance";
    readonly fallback?: FallbackOptions;
    readonly balance?: BalanceOptions;
    readonly canned?: string | ((request: ChatRequest, call: Call | undefined) => Answer | Promise<Answer>) | false;
    readonly defaults?: RequestDefaults;
    readonly layers?: readonly Layer[];
    readonly name?: string;
    readonly stores?: StackStores;
    readonly logging?: LoggingOptions | boolean;
    readonly tracing?: TracingOptions | boolean;
    readonly metrics?: MetricsOptions | boolean;
    readonly audit?: AuditOptions | false;
    readonly killSwitch?: KillSwitchOptions | boolean;
    readonly rateLimit?: RateLimitOptions | false;
    readonly concurrency?: ConcurrencyOptions | false;
    readonly conversation?: ConversationOptions | boolean;
    readonly guardrails?: GuardrailsConfig | false;
    readonly pii?: PiiOptions | boolean;
    readonly cache?: CacheOptions | boolean;
    readonly semanticCache?: SemanticCacheOptions | false;
    readonly hedge?: HedgeOptions | false;
    readonly resume?: ResumeOptions | boolean;
    readonly cost?: CostOptions | boolean;
    readonly budget?: BudgetOptions | false;
}

interface StackStores {
    readonly cache?: CacheStore;
    readonly limits?: LimitStore & SlotStore;
    readonly budgets?: BudgetStore;
    readonly breakers?: BreakerStore;
    readonly flags?: FlagStore;
    readonly conversations?: ConversationStore;
}

type StackTarget = string | ProviderTarget | FunctionTarget;

interface TargetCircuit extends CircuitStatus {
    readonly target: string;
}

interface TargetOptions extends AttemptConfig {
    readonly model?: string;
    readonly name?: string;
    readonly weight?: number;
    readonly price?: number;
    readonly contextWindow?: number;
    readonly allowedModels?: readonly string[];
    readonly rateLimit?: RateLimitOptions | false;
    readonly concurrency?: ConcurrencyOptions | false;
}

declare function checkConfig<Schema extends z.ZodType>(schema: Schema, value: unknown, owner: string): z.output<Schema>;

declare const configShape: z.ZodObject<Shape, z.core.$strict>;

declare function provider(target: string | (LongTarget & {
    model: string;
})): {
    model: string;
    complete: Complete;
};
declare function provider(target: StackTarget): {
    model: string | undefined;
    complete: Complete;
};

declare const providerNames: readonly [
    "anthropic",
    "bedrock",
    "gemini",
    "vertex",
    "azure",
    "compatible",
    "deepseek",
    "groq",
    "llamacpp",
    "mistral",
    "ollama",
    "openai",
    "openrouter",
    "perplexity",
    "snowflake",
    "together",
    "vllm",
    "xai"
];

declare function stack(config: StackConfig): Stack;

declare const stackSchema: typeof configShape;
