import { BreakerStore } from "@llayer/core";
import { BudgetStore } from "@llayer/core";
import { CacheStore } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { CompletionFields } from "@llayer/core";
import { ConversationStore } from "@llayer/core";
import { FlagStore } from "@llayer/core";
import { Layer } from "@llayer/core";
import { LimitStore } from "@llayer/core";
import { Part } from "@llayer/core";
import { SlotStore } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    cassette,
    checkLayer,
    checkProvider,
    checkStore,
    mock,
    shapeOf,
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
    type Simulator,
    type SimulatorOptions,
    type SimulatorReply,
    type SimulatorRequest,
    type SimulatorTotals,
    type StoresToCheck,
};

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

interface Recording {
    readonly name?: string;
    readonly file?: string;
    readonly status: number;
    readonly headers: Readonly<Record<string, string>>;
    readonly body?: string;
    readonly bodyBase64?: string;
    readonly expected: ExpectedReading;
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

interface StoresToCheck {
    readonly breakers?: BreakerStore;
    readonly budgets?: BudgetStore;
    readonly cache?: CacheStore;
    readonly conversations?: ConversationStore;
    readonly flags?: FlagStore;
    readonly limits?: LimitStore & SlotStore;
}

declare function cassette(path: string, options?: CassetteOptions): typeof fetch;

declare function checkLayer(makeLayer: () => Layer<unknown>, options?: CheckLayerOptions): Promise<void>;

declare function checkProvider(make: MakeProvider, recordings: readonly Recording[], options?: CheckProviderOptions): Promise<void>;

declare function checkStore(stores: StoresToCheck): Promise<void>;

declare const hints: readonly [
    "retry-after-ms",
    "retry-after",
    "date",
    "reset",
    "none"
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

declare function shapeOf(value: unknown): Shape;

declare function simulator(options?: SimulatorOptions): Promise<Simulator>;
