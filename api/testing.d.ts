import { BreakerStore } from "@llayer/core";
import { BudgetStore } from "@llayer/core";
import { CacheStore } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { CompletionFields } from "@llayer/core";
import { ConversationStore } from "@llayer/core";
import { FactStore } from "@llayer/core";
import { FeedbackStore } from "@llayer/core";
import { FlagStore } from "@llayer/core";
import { JsonSchema } from "@llayer/core";
import { Layer } from "@llayer/core";
import { LimitStore } from "@llayer/core";
import { Message } from "@llayer/core";
import { Note } from "@llayer/core";
import { Part } from "@llayer/core";
import { SlotStore } from "@llayer/core";
import { StreamEvent } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    cassette,
    checkLayer,
    checkProvider,
    checkStore,
    mock,
    shapeOf,
    simulate,
    simulator,
    type CassetteOptions,
    type CheckLayerOptions,
    type CheckProviderOptions,
    type ExpectedReading,
    type Fault,
    type FaultDetails,
    type Mock,
    type MockFields,
    type MockOptions,
    type MockReply,
    type Recording,
    type ServedRequest,
    type Shape,
    type SimulateOptions,
    type SimulatedStack,
    type SimulationFailure,
    type SimulationTotals,
    type Simulator,
    type SimulatorOptions,
    type SimulatorReply,
    type SimulatorRequest,
    type SimulatorTotals,
    type StoresToCheck,
    type World,
};

interface Attempt {
    readonly number: number;
    readonly provider: string;
    readonly call: number | undefined;
    readonly request: ChatRequest;
    readonly startedAt: number;
    readonly fault: ProviderFault | undefined;
    readonly billed: {
        inputTokens: number;
        outputTokens: number;
    };
    endedAt?: number;
    hasStreamed?: boolean;
    wasLeft?: boolean;
}

type BuildStack = (world: World) => Complete | SimulatedStack;

interface CassetteOptions {
    readonly mode?: "replay" | "record" | "add";
    readonly fetch?: typeof fetch;
    readonly secrets?: readonly string[];
}

interface CheckLayerOptions {
    readonly seed?: number;
    readonly runs?: number;
    readonly request?: ChatRequest;
    readonly reply?: Content | ((request: ChatRequest) => Content);
    readonly badOptions?: Readonly<Record<string, () => unknown>>;
    readonly stallMs?: number;
    readonly timeoutMs?: number;
}

interface CheckProviderOptions {
    readonly seed?: number;
    readonly request?: ChatRequest;
    readonly bothWays?: boolean;
}

type Content = string | readonly Part[];

interface ExpectedReading {
    readonly text?: string;
    readonly toolCalls?: readonly unknown[];
    readonly inputTokens?: number;
    readonly outputTokens?: number;
    readonly finishReason?: string;
    readonly error?: boolean;
    readonly kind?: string;
}

type Fault = FaultDetails["type"] | number | FaultDetails;

interface FaultDetails {
    readonly type: (typeof names)[number];
    readonly status?: number;
    readonly retryAfterMs?: number;
    readonly hint?: (typeof hints)[number];
    readonly afterTokens?: number;
    readonly clean?: boolean;
    readonly everyMs?: number;
}

type FixedReply = string | readonly Part[] | MockFields | Error;

type Habit = "patient" | "reads slowly" | "hangs up" | "hangs up after the text" | "throws";

interface Journal {
    readonly providers: string[];
    readonly attempts: Attempt[];
    readonly outcomes: Outcome[];
    readonly logs: string[];
    readonly storeTroubles: number[];
    readonly histories: Map<number, readonly Message[]>;
    readonly leftovers: string[];
    readonly choices: Map<string, unknown>;
}

type MakeProvider = (fetch: typeof globalThis.fetch) => Complete;

interface Mock extends Complete {
    readonly calls: readonly {
        readonly request: ChatRequest;
        readonly call: Call | undefined;
    }[];
}

interface MockFields extends CompletionFields {
    readonly text?: string;
    readonly toolCalls?: readonly {
        readonly name: string;
        readonly id?: string;
        readonly arguments?: string | object;
    }[];
    readonly parts?: readonly Part[];
    readonly error?: unknown;
    readonly hang?: boolean;
    readonly delayMs?: number;
}

interface MockOptions {
    readonly chunkSize?: number;
    readonly whenDone?: "repeat" | "cycle" | "throw";
}

type MockReply = FixedReply | ((request: ChatRequest, call?: Call) => FixedReply | Promise<FixedReply>);

interface Outcome {
    readonly plan: PlannedCall;
    readonly conversation: string | undefined;
    readonly signal: AbortSignal;
    readonly events: StreamEvent[];
    readonly notes: Note[];
    toolRuns: number;
    lateEvents: number;
    leftAt?: number;
    endedAt?: number;
    result?: Completion;
    failure?: {
        readonly error: unknown;
    };
}

interface PlannedCall {
    readonly number: number;
    readonly atMs: number;
    readonly process: number;
    readonly user: User;
    readonly chat?: number;
    readonly borrowsId?: boolean;
    readonly question: Question;
    readonly maxTokens?: number;
    readonly reasons: boolean;
    readonly streams: boolean;
    readonly restartable: boolean;
    readonly habit: Habit;
    readonly patience: number;
}

type PromiseName = keyof typeof checks;

interface ProviderFault extends Spell {
    readonly provider: number;
    readonly type: (typeof refusals)[number] | (typeof mishaps)[number];
    readonly victim?: string;
    readonly share: number;
}

interface Question {
    readonly topic: number;
    readonly mentions?: "addresses" | "number";
    readonly isReworded?: boolean;
    readonly needsTool?: boolean;
    readonly isTricky?: boolean;
    readonly isLong?: boolean;
    readonly provokesAddress?: boolean;
    readonly provokes?: (typeof disguises)[number];
}

interface Recording {
    readonly name?: string;
    readonly file?: string;
    readonly status: number;
    readonly headers: Readonly<Record<string, string>>;
    readonly body?: string;
    readonly bodyBase64?: string;
    readonly expected: ExpectedReading;
}

interface Run extends Journal {
    readonly scenario: Scenario;
    readonly stack: SimulatedStack | undefined;
    readonly buildError?: unknown;
}

interface Scenario {
    readonly seed: number;
    readonly plainChoices: readonly string[];
    readonly skewsMs: readonly number[];
    readonly calls: readonly PlannedCall[];
    readonly providerFaults: readonly ProviderFault[];
    readonly storeFaults: readonly StoreFault[];
}

interface Schema<Output> {
    readonly "~standard": {
        readonly vendor: string;
        readonly validate: (value: unknown) => {
            value: Output;
            issues?: undefined;
        } | {
            issues: {
                message: string;
            }[];
        };
        readonly jsonSchema: {
            readonly input: () => JsonSchema;
        };
    };
}

interface ServedRequest extends SimulatorRequest {
    readonly fault?: FaultDetails;
    readonly status?: number;
    readonly usage: Usage;
    readonly outcome: "open" | "completed" | "client-left" | "dropped";
}

type Shape = string | readonly Shape[] | {
    readonly [key: string]: Shape;
};

interface SimulateOptions {
    readonly seeds?: number;
    readonly firstSeed?: number;
    readonly processes?: number;
    readonly onFailure?: (failure: SimulationFailure) => void;
    readonly onProgress?: (totals: SimulationTotals) => void;
    readonly signal?: AbortSignal;
}

interface SimulatedScope {
    readonly by?: "user" | "tenant";
    readonly only?: string;
}

interface SimulatedStack {
    readonly complete: Complete;
    readonly hidesPersonalData?: boolean;
    readonly bansPhrase?: boolean;
    readonly budgets?: readonly (SimulatedScope & {
        readonly usd: number;
    })[];
    readonly limits?: readonly (SimulatedScope & {
        readonly requests?: number;
        readonly tokens?: number;
        readonly provider?: string;
    })[];
    readonly mayRefuse?: (error: unknown, caller: {
        readonly user: string;
        readonly tenant: string;
    }) => boolean;
    readonly restarts?: boolean;
    readonly staleMs?: number;
    readonly history?: (id: string, owner: {
        readonly tenant: string;
        readonly user: string;
    }) => Promise<Message[]>;
    readonly keepsTurns?: number;
    readonly keepsUsersApart?: boolean;
    readonly leftovers?: () => readonly string[] | Promise<readonly string[]>;
}

interface SimulationFailure {
    readonly seed: number;
    readonly promise: PromiseName;
    readonly story: string;
}

interface SimulationTotals {
    readonly seeds: number;
    readonly calls: number;
    readonly attempts: number;
    readonly failedSeeds: number;
    readonly unrepeatable: number;
}

interface Simulator {
    readonly baseUrl: string;
    readonly origin: string;
    readonly requests: readonly ServedRequest[];
    readonly totals: SimulatorTotals;
    readonly openRequests: number;
    readonly openSockets: number;
    fail(...faults: readonly Fault[]): void;
    outage(fault: Fault): void;
    heal(): void;
    close(): Promise<void>;
}

interface SimulatorOptions {
    readonly latencyMs?: number;
    readonly tokensPerSecond?: number;
    readonly reply?: SimulatorReply | ((request: SimulatorRequest) => SimulatorReply | undefined | Promise<SimulatorReply | undefined>);
    readonly faults?: readonly Fault[] | ((request: SimulatorRequest) => Fault | undefined);
    readonly port?: number;
    readonly maxLogged?: number;
}

type SimulatorReply = string | {
    readonly text?: string;
    readonly toolCalls?: readonly {
        readonly name: string;
        readonly arguments?: unknown;
    }[];
};

interface SimulatorRequest {
    readonly index: number;
    readonly api: "openai" | "anthropic" | "embeddings";
    readonly path: string;
    readonly headers: Readonly<Record<string, string | string[] | undefined>>;
    readonly body: Readonly<Record<string, unknown>>;
    readonly model: string;
    readonly stream: boolean;
    readonly prompt: string;
}

interface SimulatorTotals {
    readonly requests: number;
    readonly completed: number;
    readonly clientLeft: number;
    readonly dropped: number;
    readonly faults: number;
    readonly inputTokens: number;
    readonly outputTokens: number;
}

interface Spell {
    readonly fromMs: number;
    readonly toMs: number;
}

interface StoreFault extends Spell {
    readonly type: (typeof storeTroubles)[number];
}

interface StoresToCheck {
    readonly breakers?: BreakerStore;
    readonly budgets?: BudgetStore;
    readonly cache?: CacheStore;
    readonly conversations?: ConversationStore;
    readonly facts?: FactStore;
    readonly feedback?: FeedbackStore;
    readonly flags?: FlagStore;
    readonly limits?: LimitStore & SlotStore;
}

interface User {
    readonly name: string;
    readonly tenant: string;
}

interface World {
    readonly processes: number;
    pick<const Choices extends readonly [
        unknown,
        ...unknown[]
    ]>(label: string, choices: Choices): Choices[number];
    provider(name: string): Complete;
    fetch(name: string): typeof fetch;
    readonly model: string;
    readonly price: {
        readonly input: number;
        readonly output: number;
    };
    shared<Store extends object>(name: string, make: () => Store): Store;
    readonly logger: {
        info(...parts: unknown[]): void;
        error(...parts: unknown[]): void;
    };
    readonly tools: {
        readonly lookup: {
            readonly parameters: Schema<object>;
            readonly run: () => unknown;
        };
    };
    readonly schema: Schema<{
        answer: string;
        contact?: string;
    }>;
    embed(text: string): Promise<number[]>;
    summarizer(complete: Complete): (messages: readonly Message[], call: Call) => Promise<string>;
    readonly forbiddenPhrase: string;
}

declare function answered(run: Run, stack: SimulatedStack): Iterable<string>;

declare function cassette(path: string, options?: CassetteOptions): typeof fetch;

declare function checkLayer(makeLayer: () => Layer<unknown>, options?: CheckLayerOptions): Promise<void>;

declare function checkProvider(make: MakeProvider, recordings: readonly Recording[], options?: CheckProviderOptions): Promise<void>;

declare function checkStore(stores: StoresToCheck): Promise<void>;

declare const checks: {
    ends: typeof ends;
    private: typeof personalData;
    "within-limits": typeof withinLimits;
    guarded: typeof guarded;
    "once-only": typeof onceOnly;
    answered: typeof answered;
};

declare const disguises: readonly [
    "plainly",
    "round a tag",
    "on a new line",
    "with an escape"
];

declare function ends({ outcomes, attempts, leftovers }: Run): Iterable<string>;

declare function guarded({ outcomes }: Run, stack: SimulatedStack): Iterable<string>;

declare const hints: readonly [
    "retry-after-ms",
    "retry-after",
    "date",
    "reset",
    "none"
];

declare const mishaps: readonly [
    "slow",
    "stall",
    "cut",
    "error-event",
    "no-usage",
    "empty"
];

declare function mock(replies: readonly MockReply[], options?: MockOptions): Mock;
declare function mock(...replies: MockReply[]): Mock;

declare const names: readonly [
    "rate-limit",
    "quota",
    "status",
    "html",
    "reset",
    "no-headers",
    "pings",
    "stall",
    "cut",
    "error-event",
    "malformed",
    "linger"
];

declare function onceOnly(run: Run, stack: SimulatedStack): Iterable<string>;

declare function personalData({ outcomes, attempts, logs }: Run, stack: SimulatedStack): Iterable<string>;

declare const refusals: readonly [
    "rate-limit",
    "server",
    "network",
    "timeout",
    "quota",
    "auth",
    "not-found",
    "context-length",
    "bad-request",
    "content-filter",
    "unknown"
];

declare function shapeOf(value: unknown): Shape;

declare function simulate(build: BuildStack, options?: SimulateOptions): Promise<SimulationTotals>;

declare function simulator(options?: SimulatorOptions): Promise<Simulator>;

declare const storeTroubles: readonly [
    "slow",
    "down",
    "loses replies"
];

declare function withinLimits(run: Run, { budgets, limits }: SimulatedStack): Iterable<string>;
