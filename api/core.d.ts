export {
    LlmError,
    classify,
    completion,
    compose,
    decorate,
    defaults,
    defineLayer,
    estimateTokens,
    explain,
    fromText,
    isLlmError,
    stream,
    toText,
    type AnyLayer,
    type BreakerAdmission,
    type BreakerChange,
    type BreakerReading,
    type BreakerReport,
    type BreakerRules,
    type BreakerStore,
    type BudgetBalance,
    type BudgetCounter,
    type BudgetRenewal,
    type BudgetReservation,
    type BudgetSettlement,
    type BudgetStore,
    type BudgetVerdict,
    type By,
    type CacheStore,
    type CacheWrite,
    type Call,
    type ChatRequest,
    type Classification,
    type Complete,
    type Completion,
    type CompletionFields,
    type ConversationRecord,
    type ConversationStore,
    type ConversationWrite,
    type Embed,
    type EmbedRequest,
    type Embeddings,
    type ErrorDetails,
    type ErrorKind,
    type Explanation,
    type Fact,
    type FactChange,
    type FactStore,
    type FeedbackAmounts,
    type FeedbackStore,
    type FeedbackTotals,
    type FeedbackVariant,
    type FinishReason,
    type FlagStore,
    type JsonSchema,
    type Layer,
    type LimitCharge,
    type LimitReservation,
    type LimitStore,
    type LimitVerdict,
    type MediaPart,
    type Message,
    type Native,
    type Note,
    type Part,
    type Period,
    type ReasoningPart,
    type Reply,
    type RequestDefaults,
    type SlotLease,
    type SlotStore,
    type StoreFailurePolicy,
    type Stored,
    type StoredFact,
    type StreamEvent,
    type TextPart,
    type Tool,
    type ToolCall,
    type Usage,
    wrap,
};

type AnyFunction = (...args: never[]) => unknown;

type AnyLayer = <Req, Res>(next: Complete<Req, Res>) => Complete<Req, Res>;

type Around<Outer, Beneath> = Beneath extends KeepsResult | AnyLayer ? Outer : Layer extends Beneath ? Outer : Beneath;

type AsyncMethod<This, Args extends unknown[], Res> = (this: This, ...args: Args) => Promise<Res>;

type BreakerAdmission = {
    readonly type: "pass" | "probe";
    readonly ticket: number;
} | {
    readonly type: "refused";
    readonly retryAfterMs: number;
} | {
    readonly type: "full";
};

type BreakerChange = {
    readonly type: "none" | "closed";
} | {
    readonly type: "opened";
    readonly reason: "failures" | "failureRate" | "probe";
    readonly cooldownMs: number;
};

interface BreakerReading {
    readonly key: string;
    readonly state: "closed" | "open" | "half-open";
    readonly retryAfterMs: number;
}

interface BreakerReport {
    readonly id: string;
    readonly ticket?: number;
    readonly outcome: "success" | "failure" | "neutral";
    readonly retryAfterMs?: number;
}

interface BreakerRules {
    readonly failures: number;
    readonly failureRate: number;
    readonly minCalls: number;
    readonly windowMs: number;
    readonly cooldownMs: number;
    readonly maxCooldownMs: number;
    readonly probeMs: number;
    readonly maxKeys: number;
}

interface BreakerStore {
    admit(name: string, key: string, id: string, rules: BreakerRules): Stored<BreakerAdmission>;
    report(name: string, key: string, report: BreakerReport, rules: BreakerRules): Stored<BreakerChange>;
    circuits(name: string): Stored<readonly BreakerReading[]>;
}

interface BudgetBalance {
    readonly spent: number;
    readonly reserved: number;
    readonly resetsAt: number;
}

interface BudgetCounter {
    readonly key: string;
    readonly per: Period;
    readonly capacity?: number;
}

interface BudgetRenewal extends Pick<BudgetReservation, "id" | "leaseMs" | "amount" | "counters"> {
    readonly at: number;
}

interface BudgetReservation {
    readonly id: string;
    readonly leaseMs: number;
    readonly amount: number;
    readonly minAmount: number;
    readonly counters: readonly BudgetCounter[];
}

interface BudgetSettlement extends Pick<BudgetReservation, "id" | "counters"> {
    readonly amount: number;
    readonly at?: number;
}

interface BudgetStore {
    reserveBudget(name: string, reservation: BudgetReservation): Stored<BudgetVerdict>;
    renewBudget(name: string, renewal: BudgetRenewal): Stored<void>;
    settleBudget(name: string, settlement: BudgetSettlement): Stored<readonly number[]>;
    readBudget(name: string, counters: readonly BudgetCounter[]): Stored<readonly BudgetBalance[]>;
}

type BudgetVerdict = {
    readonly granted: true;
    readonly amount: number;
    readonly at: number;
} | {
    readonly granted: false;
    readonly key?: string;
    readonly retryAfterMs: number;
};

type By<Req = ChatRequest> = string | ((request: Req, call: Call | undefined) => string | undefined);

interface CacheStore {
    get(name: string, key: string): Stored<string | undefined>;
    set(name: string, key: string, value: string, write: CacheWrite): Stored<void>;
    delete(name: string, key: string): Stored<void>;
    invalidate(name: string, tag: string): Stored<void>;
    clear(name: string): Stored<void>;
}

interface CacheWrite {
    readonly ttlMs: number;
    readonly tags: readonly string[];
}

interface Call {
    readonly signal?: AbortSignal;
    readonly onEvent?: (event: StreamEvent) => void | Promise<void>;
    readonly onNote?: (note: Note) => void;
    readonly metadata?: Readonly<Record<string, string>>;
    readonly restartable?: boolean;
    readonly fresh?: boolean;
    readonly onCached?: (evict: () => Promise<void>) => void;
    readonly origin?: {
        readonly scope?: string;
        readonly host?: string;
        readonly provider?: string;
    };
}

interface ChatRequest {
    readonly model?: string;
    readonly messages: readonly Message[];
    readonly maxTokens?: number;
    readonly temperature?: number;
    readonly topP?: number;
    readonly stop?: readonly string[];
    readonly seed?: number;
    readonly tools?: readonly Tool[];
    readonly toolChoice?: "auto" | "none" | "required" | {
        readonly name: string;
    };
    readonly responseFormat?: {
        readonly type: "json";
        readonly schema?: JsonSchema;
        readonly name?: string;
    };
    readonly reasoning?: {
        readonly effort?: string;
        readonly maxTokens?: number;
    };
    readonly providerOptions?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
    readonly purpose?: "count" | "embed" | "compact";
    readonly native?: Native;
}

interface Classification {
    readonly kind: ErrorKind;
    readonly retryable: boolean;
    readonly status?: number;
    readonly retryAfterMs?: number;
    readonly provider?: string;
    readonly requestId?: string;
    readonly code?: string;
    readonly overflow?: Overflow;
}

type Complete<Req = ChatRequest, Res = Completion> = (request: Req, call?: Call) => Promise<Res>;

interface Completion {
    readonly parts: readonly Part[];
    readonly text: string;
    readonly toolCalls: readonly ToolCall[];
    readonly finishReason: FinishReason;
    readonly model: string;
    readonly provider: string;
    readonly usage?: Usage;
    readonly cost?: number;
    readonly cached?: boolean;
    readonly degraded?: boolean;
    readonly prompt?: {
        readonly name: string;
        readonly version: string;
        readonly hash?: string;
    };
    readonly id?: string;
    readonly rawFinishReason?: string;
    readonly providerData?: Readonly<Record<string, unknown>>;
    readonly choices?: readonly Completion[];
    readonly native?: Native;
}

type CompletionFields = Partial<Omit<Completion, "parts" | "text" | "toolCalls">>;

type Composed<Layers extends readonly unknown[]> = Layers extends readonly [
    infer First,
    ...infer Rest
] ? First extends AnyLayer ? Composed<Rest> : First extends KeepsResult ? Around<First, Composed<Rest>> : First : Layers[number] extends AnyLayer ? AnyLayer : Layer;

interface ConversationRecord {
    readonly revision: string;
    readonly data: string;
}

interface ConversationStore {
    open(name: string, id: string, write: ConversationWrite): Stored<ConversationRecord>;
    read(name: string, id: string): Stored<ConversationRecord | undefined>;
    swap(name: string, id: string, expected: string, write: ConversationWrite): Stored<boolean>;
    delete(name: string, id: string): Stored<void>;
    list(name: string, owner: string): Stored<readonly string[]>;
}

interface ConversationWrite extends ConversationRecord {
    readonly ttlMs: number;
    readonly owners: readonly string[];
}

type Embed = Complete<EmbedRequest, Embeddings>;

interface EmbedRequest {
    readonly model?: string;
    readonly input: readonly string[];
    readonly dimensions?: number;
    readonly providerOptions?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

interface Embeddings {
    readonly vectors: readonly (readonly number[])[];
    readonly model: string;
    readonly provider: string;
    readonly usage?: Usage;
}

interface ErrorDetails {
    readonly retryable?: boolean;
    readonly status?: number;
    readonly retryAfterMs?: number;
    readonly provider?: string;
    readonly requestId?: string;
    readonly code?: string;
    readonly overflow?: Overflow;
    readonly cause?: unknown;
    readonly partial?: Completion;
    readonly errors?: readonly unknown[];
}

type ErrorKind = keyof typeof policies;

interface Explanation {
    readonly layers: readonly string[];
    readonly provider?: string;
    readonly targets?: readonly Explanation[];
    readonly warnings: readonly string[];
}

interface Fact {
    readonly id: string;
    readonly text: string;
    readonly createdAt: number;
}

interface FactChange {
    readonly epoch: string;
    readonly seen?: readonly string[];
    readonly remove: readonly string[];
    readonly add: readonly StoredFact[];
    readonly maxFacts: number;
}

interface FactStore {
    put(name: string, owner: string, fact: StoredFact, maxFacts: number): Stored<boolean>;
    list(name: string, owner: string): Stored<readonly StoredFact[]>;
    delete(name: string, owner: string, id: string): Stored<boolean>;
    clear(name: string, owner: string): Stored<number>;
    open?(name: string, owner: string, fresh: string, ttlMs: number): Stored<string>;
    swap?(name: string, owner: string, change: FactChange): Stored<"done" | "erased" | "changed" | "full">;
}

type FeedbackAmounts = Readonly<Record<string, number>>;

interface FeedbackStore {
    open(name: string, call: FeedbackVariant & {
        readonly id: string;
        readonly ttlMs: number;
    }): Stored<void>;
    add(name: string, variant: FeedbackVariant, amounts: FeedbackAmounts, latencyMs?: number): Stored<void>;
    rate(name: string, callId: string, ratings: Readonly<Record<string, FeedbackAmounts>>): Stored<boolean>;
    read(name: string, prompt: string): Stored<readonly FeedbackTotals[]>;
}

interface FeedbackTotals {
    readonly version: string;
    readonly totals: FeedbackAmounts;
    readonly latenciesMs: readonly number[];
}

interface FeedbackVariant {
    readonly prompt: string;
    readonly version: string;
}

type Fields = Readonly<Record<string, unknown>>;

type FinishReason = "stop" | "length" | "tool-calls" | "content-filter" | "refusal" | "other";

interface FlagStore {
    get(name: string): Stored<Readonly<Record<string, string>>>;
    set(name: string, key: string, value: string): Stored<void>;
    delete(name: string, key: string): Stored<void>;
    swap?(name: string, key: string, expected: string | undefined, value: string): Stored<boolean>;
}

type JsonSchema = Readonly<Record<string, unknown>>;

type KeepsResult = <Res extends Completion>(next: Complete<ChatRequest, Res>) => Complete<ChatRequest, Res>;

type Layer<Res = Completion> = (next: Complete) => Complete<ChatRequest, Res>;

interface LayerTraits {
    readonly repeats?: boolean;
}

interface LimitCharge {
    readonly key: string;
    readonly amount: number;
    readonly capacity: number;
    readonly windowMs: number;
}

interface LimitReservation {
    readonly id: string;
    readonly leaseMs: number;
    readonly charges: readonly LimitCharge[];
}

interface LimitStore {
    reserveLimits(name: string, reservation: LimitReservation): Stored<LimitVerdict>;
    settleLimits(name: string, settlement: Omit<LimitReservation, "leaseMs">): Stored<void>;
}

type LimitVerdict = {
    readonly granted: true;
} | {
    readonly granted: false;
    readonly retryAfterMs: number;
    readonly key?: string;
};

declare class LlmError extends Error {
    readonly kind: ErrorKind;
    readonly retryable: boolean;
    readonly status?: number;
    readonly retryAfterMs?: number;
    readonly provider?: string;
    readonly requestId?: string;
    readonly code?: string;
    readonly overflow?: Overflow;
    readonly errors?: readonly unknown[];
    readonly partial?: Completion;
    constructor(kind: ErrorKind, message: string, details?: ErrorDetails);
}

interface MediaPart extends PartMarks {
    readonly type: "image" | "file";
    readonly url: string;
    readonly mediaType?: string;
    readonly stored?: {
        readonly provider: string;
        readonly id: string;
    };
    readonly detail?: string;
}

type Message = {
    readonly role: "system" | "user" | "assistant";
    readonly content: string | readonly Part[];
    readonly native?: Native;
} | {
    readonly role: "tool";
    readonly toolCallId: string;
    readonly content: string | readonly Part[];
    readonly isError?: boolean;
    readonly native?: Native;
};

interface Native {
    readonly format: string;
    readonly fields?: Fields;
    readonly block?: Fields;
    readonly settings?: Fields;
    readonly spelling?: Fields;
    readonly hints?: readonly string[];
    readonly needs?: readonly string[];
    readonly stored?: readonly string[];
    readonly unread?: readonly string[];
    readonly unjudged?: readonly string[];
    readonly thread?: {
        readonly after: string | null;
        readonly name?: string;
    };
    readonly choices?: number;
}

interface NativeEvent {
    readonly type: "native";
    readonly native: Native;
    readonly isOutput?: boolean;
    readonly fragment?: {
        readonly key: string;
        readonly channel: "text" | "reasoning" | "data" | "json";
        readonly text: string;
        readonly isLast?: boolean;
    };
}

interface Note {
    readonly layer: string;
    readonly type: string;
    readonly [detail: string]: unknown;
}

interface Overflow {
    readonly limit: number;
    readonly inputTokens?: number;
}

type Part = TextPart | MediaPart | ReasoningPart | ToolCall;

interface PartMarks {
    readonly cache?: true | {
        readonly ttlMs: number;
    };
    readonly opaque?: {
        readonly issuer: string;
        readonly data: Readonly<Record<string, unknown>>;
    };
    readonly native?: Native;
}

type Period = "second" | "minute" | "hour" | "day" | "month";

interface ReasoningPart extends PartMarks {
    readonly type: "reasoning";
    readonly text: string;
}

interface Reply<Res> extends AsyncIterable<StreamEvent> {
    readonly completion: Promise<Res>;
}

type RequestDefaults = Omit<ChatRequest, "messages" | "native" | "purpose">;

interface SlotLease {
    readonly key: string;
    readonly id: string;
    readonly leaseMs: number;
}

interface SlotStore {
    acquireSlot(name: string, lease: SlotLease, max: number): Stored<"granted" | "busy" | "max-keys">;
    renewSlot(name: string, lease: SlotLease): Stored<boolean>;
    releaseSlot(name: string, lease: SlotLease): Stored<void>;
}

type StoreFailurePolicy = "allow" | "refuse" | "local";

type Stored<T> = T | Promise<T>;

interface StoredFact extends Fact {
    readonly version: number;
    readonly vector: readonly number[];
}

type StreamEvent = {
    readonly type: "text";
    readonly text: string;
} | {
    readonly type: "reasoning";
    readonly text: string;
} | {
    readonly type: "tool-call-delta";
    readonly id: string;
    readonly name: string;
    readonly arguments: string;
} | {
    readonly type: "tool-call";
    readonly id: string;
    readonly name: string;
    readonly arguments: string;
} | {
    readonly type: "tool-result";
    readonly id: string;
    readonly name: string;
    readonly content: string | readonly Part[];
    readonly isError?: boolean;
} | {
    readonly type: "usage";
    readonly usage: Usage;
} | {
    readonly type: "object";
    readonly value: unknown;
} | NativeEvent | {
    readonly type: "step";
} | {
    readonly type: "reset";
};

interface TextPart extends PartMarks {
    readonly type: "text";
    readonly text: string;
}

interface Tool {
    readonly name: string;
    readonly description?: string;
    readonly parameters: JsonSchema;
    readonly strict?: boolean;
    readonly cache?: true | {
        readonly ttlMs: number;
    };
    readonly native?: Native;
}

interface ToolCall extends PartMarks {
    readonly type: "tool-call";
    readonly id: string;
    readonly name: string;
    readonly arguments: string;
}

interface Usage {
    readonly inputTokens: number;
    readonly cacheReadTokens?: number;
    readonly cacheWriteTokens?: number;
    readonly cacheWrite1hTokens?: number;
    readonly outputTokens: number;
    readonly reasoningTokens?: number;
    readonly serviceTier?: string;
    readonly webSearches?: number;
    readonly fileSearches?: number;
    readonly iterations?: readonly (Usage & {
        readonly model?: string;
    })[];
    readonly billedUsd?: number;
    readonly estimated?: boolean;
}

declare function classify(error: unknown): Classification;

declare function completion(textOrParts: string | readonly Part[], fields?: CompletionFields): Completion;

declare function compose<Layers extends readonly Layer[]>(...layers: Layers): Composed<Layers>;

declare function decorate(...layers: readonly AnyLayer[]): <This, Args extends unknown[], Res>(method: AsyncMethod<This, Args, Res>, context: ClassMethodDecoratorContext<This, AsyncMethod<This, Args, Res>>) => AsyncMethod<This, Args, Res>;

declare function defaults(fields: RequestDefaults): Layer;

declare function defineLayer<L extends AnyLayer = never>(name: string, layer: L, traits?: LayerTraits): AnyLayer;
declare function defineLayer<Res = Completion>(name: string, layer: Layer<Res>, traits?: LayerTraits): Layer<Res>;
declare function defineLayer<L extends AnyLayer | Layer<unknown>>(name: string, layer: L, traits?: LayerTraits): L;

declare function estimateTokens(input: string | Pick<ChatRequest, "messages" | "tools" | "responseFormat" | "native">): number;

declare function explain(complete: AnyFunction): Explanation;

declare function fromText(ask: (prompt: string, call?: Call) => string | Promise<string>): Complete;

declare function isLlmError(error: unknown): error is LlmError;

declare const policies: {
    "rate-limit": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    server: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    network: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    timeout: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    quota: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    auth: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    "not-found": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    "context-length": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    "bad-request": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    "content-filter": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    blocked: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    throttled: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    budget: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    "circuit-open": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    disabled: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    "invalid-output": {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
    unknown: {
        retry: boolean;
        fallBack: boolean;
        breaker: boolean;
    };
};

declare function stream<Req, Res>(complete: Complete<Req, Res>, request: NoInfer<Req>, call?: Call): Reply<Res>;

declare function toText(complete: Complete, fields?: RequestDefaults): Complete<string, string>;

declare function wrap<Args extends unknown[], Res>(layer: AnyLayer, fn: (...args: Args) => Promise<Res>): (...args: Args) => Promise<Res>;
