import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { ConversationStore } from "@llayer/core";
import { Fact } from "@llayer/core";
import { FactStore } from "@llayer/core";
import { Infer } from "@llayer/structured";
import { JsonSchema } from "@llayer/core";
import { Layer } from "@llayer/core";
import { Message } from "@llayer/core";
import { Schema } from "@llayer/structured";
import { StoredFact } from "@llayer/core";
import { Totals } from "@llayer/core/kit";
import { Usage } from "@llayer/core";

export {
    Fact,
    FactStore,
    StoredFact,
    asTool,
    batch,
    chain,
    longTermMemory,
    map,
    mapReduce,
    mcpTools,
    memoryFactStore,
    planner,
    refine,
    resumeLoop,
    toolLoop,
    treeSearch,
    type AsToolOptions,
    type BatchOptions,
    type BatchResult,
    type Chain,
    type ChainContext,
    type ChainResult,
    type Journal,
    type JournalEntry,
    type LearningMemory,
    type LongTermMemory,
    type LongTermMemoryOptions,
    type LoopProgress,
    type LoopTool,
    type MapOptions,
    type MapProgress,
    type MapReduceOptions,
    type MapReduceResult,
    type McpToolsOptions,
    type MemoryFactStoreOptions,
    type OpenJournal,
    type PendingLoop,
    type PlannerOptions,
    type PlannerResult,
    type RecalledFact,
    type RefineOptions,
    type RefineResult,
    type StepChanges,
    type ToolContext,
    type ToolLoopCompletion,
    type ToolLoopOptions,
    type TreeSearchOptions,
    type TreeSearchResult,
    type VoteOptions,
    type VoteResult,
    vote,
};

type Approval = boolean | {
    readonly denied: string;
};

interface AsToolOptions {
    readonly description: string;
    readonly system?: string;
    readonly endsLoop?: boolean;
}

interface BatchOptions<Item, Result = unknown> extends MapOptions {
    readonly journal: Journal;
    readonly id?: (item: Item) => string | number;
    readonly version?: string;
    readonly allow?: readonly Flaw[];
    readonly onResult?: (result: PromiseSettledResult<Result>, index: number) => void | PromiseLike<void>;
}

interface BatchResult<Result> {
    readonly results: PromiseSettledResult<Result>[];
    readonly resumed: number;
    readonly failed: number;
    readonly usage?: Usage;
    readonly cost?: number;
}

interface Chain<Input, Value> extends Complete<Input, ChainResult<Value>> {
    step<Next>(name: string, run: (value: Value, context: ChainContext) => Next): Chain<Input, Awaited<Next>>;
    check<Narrow extends Value>(name: string, test: (value: Value) => value is Narrow): Chain<Input, Narrow>;
    check(name: string, test: (value: Value, context: ChainContext) => boolean | Promise<boolean>): Chain<Input, Value>;
}

interface ChainContext extends Call {
    readonly ask: <Req, Res extends Totals>(complete: Complete<Req, Res>, request: Req) => Promise<Res>;
}

interface ChainResult<Value> extends Pick<Completion, "usage" | "cost"> {
    readonly value: Value;
    readonly degraded?: boolean;
}

type Content = Message["content"];

type Copied<T> = T extends object ? {
    [Key in keyof T]: Copied<T[Key]>;
} : T;

interface DoneStep extends PlanStep {
    readonly text: string;
}

interface Facts {
    remember(text: string, call: Call): Promise<Fact>;
    recall(query: string, call: Call): Promise<RecalledFact[]>;
    list(call: Call): Promise<Fact[]>;
    forget(id: string, call: Call): Promise<boolean>;
    erase(call: Call): Promise<number>;
}

type Flaw = "degraded" | "cut" | "empty";

type Hook<Answer> = (progress: LoopProgress, call: Call | undefined) => Answer | PromiseLike<Answer>;

type InputOf<S> = S extends {
    readonly "~standard": object;
} ? Infer<S> : Infer<Copied<S>>;

interface Journal {
    open(): Promise<OpenJournal>;
}

interface JournalEntry {
    readonly id: string;
    readonly hash: string;
    readonly value?: unknown;
}

interface Learned extends Totals {
    readonly added: readonly Fact[];
    readonly replaced: readonly Fact[];
}

interface LearningFacts extends Facts {
    learn(messages: readonly Message[], call: Call, options?: {
        readonly at?: number;
    }): Promise<Learned>;
}

type LearningMemory = Layer & LearningFacts;

type LongTermMemory = Layer & Facts;

interface LongTermMemoryOptions {
    readonly embed: (text: string, call: Call) => Promise<readonly number[]>;
    readonly model?: Complete;
    readonly autoLearn?: boolean;
    readonly by?: string;
    readonly limit?: number;
    readonly threshold?: number;
    readonly maxFacts?: number;
    readonly maxFactChars?: number;
    readonly name?: string;
    readonly store?: FactStore;
}

interface LoopProgress extends Pick<Completion, "usage" | "cost"> {
    readonly steps: number;
    readonly messages: readonly Message[];
    readonly results: readonly ToolResult[];
}

interface LoopTool<Parameters = Schema> {
    readonly description?: string;
    readonly parameters: Parameters;
    readonly run: (input: InputOf<Parameters>, context: ToolContext) => unknown;
    readonly endsLoop?: boolean;
}

interface MapOptions extends Pick<Call, "signal" | "metadata" | "onNote" | "fresh"> {
    readonly concurrency?: number;
    readonly onProgress?: (progress: MapProgress) => void;
}

interface MapProgress {
    readonly done: number;
    readonly failed: number;
    readonly total?: number;
    readonly usage?: Usage;
    readonly cost?: number;
}

interface MapReduceOptions {
    readonly map: (piece: string, index: number) => ChatRequest;
    readonly reduce: (answers: readonly string[]) => ChatRequest;
    readonly chunkTokens?: number;
    readonly split?: (text: string, options: {
        readonly maxTokens: number;
    }) => Pieces | Promise<Pieces>;
    readonly maxChunks?: number;
    readonly skipEmpty?: boolean;
    readonly concurrency?: number;
}

interface MapReduceResult extends Completion {
    readonly chunks: number;
    readonly levels: number;
    readonly calls: number;
}

interface McpClient {
    listTools(params?: {
        cursor?: string;
    }, options?: RequestOptions): Promise<{
        readonly tools: readonly McpTool[];
        readonly nextCursor?: string;
    }>;
    callTool(params: {
        name: string;
        arguments?: Record<string, unknown>;
    }, ...rest: never[]): Promise<unknown>;
}

interface McpTool {
    readonly name: string;
    readonly title?: string;
    readonly description?: string;
    readonly inputSchema: Readonly<Record<string, unknown>>;
}

interface McpToolsOptions {
    readonly prefix?: string;
    readonly timeoutMs?: number;
    readonly signal?: AbortSignal;
}

interface MemoryFactStoreOptions {
    readonly maxBytes?: number;
}

interface OpenJournal {
    readonly entries: Iterable<JournalEntry>;
    append(entry: JournalEntry): void | Promise<void>;
    close(): void | Promise<void>;
}

interface PendingLoop {
    readonly version: number;
    readonly calls: readonly {
        readonly id: string;
        readonly name: string;
        readonly input: unknown;
    }[];
    readonly expiresAt: number;
    readonly state: string;
}

type PendingToolCall<Schemas = Record<string, Schema>> = {
    [Name in keyof Schemas]: {
        readonly id: string;
        readonly name: Name;
        readonly input: InputOf<Schemas[Name]>;
    };
}[keyof Schemas];

type Pieces = readonly (string | {
    readonly text: string;
})[];

interface PlanStep {
    readonly id: string;
    readonly agent: string;
    readonly task: string;
    readonly needs: readonly string[];
}

interface PlannerAgent {
    readonly description: string;
    readonly complete: Complete;
    readonly system?: string;
}

interface PlannerOptions {
    readonly agents: Readonly<Record<string, PlannerAgent>>;
    readonly maxSteps?: number;
    readonly attempts?: number;
    readonly concurrency?: number;
}

interface PlannerResult extends Completion {
    readonly plan: readonly DoneStep[];
}

interface RecalledFact extends Fact {
    readonly similarity: number;
}

interface RefineOptions {
    readonly maxRevisions?: number;
    readonly criteria?: string;
    readonly critic?: Complete;
    readonly check?: (draft: Completion, call: Call) => string | undefined | Promise<string | undefined>;
}

interface RefineResult extends Completion {
    readonly accepted: boolean;
    readonly revisions: number;
    readonly critiques: readonly string[];
}

interface RequestOptions {
    readonly signal?: AbortSignal;
    readonly timeout?: number;
}

interface StepChanges<Name = string> extends Pick<ChatRequest, "model" | "toolChoice" | "maxTokens" | "temperature" | "reasoning"> {
    readonly complete?: Complete;
    readonly tools?: readonly Name[];
}

interface ToolContext extends Call {
    readonly toolCallId: string;
    readonly addSpend: (spent: Pick<Completion, "usage" | "cost">) => void;
}

interface ToolLoopCompletion extends Completion {
    readonly messages: readonly Message[];
    readonly steps: number;
    readonly stopped?: boolean;
    readonly pending?: PendingLoop;
}

interface ToolLoopOptions<Schemas = Record<string, Schema>> {
    readonly tools: {
        readonly [Name in keyof Schemas]: LoopTool<Schemas[Name]>;
    };
    readonly maxSteps?: number;
    readonly maxUsd?: number;
    readonly concurrency?: number;
    readonly maxResultChars?: number;
    readonly approve?: (toolCall: PendingToolCall<NoInfer<Schemas>>, call: Call) => Approval | "wait" | PromiseLike<Approval | "wait">;
    readonly maxWaitMs?: number;
    readonly name?: string;
    readonly store?: ConversationStore;
    readonly stopWhen?: Hook<boolean>;
    readonly prepareStep?: Hook<StepChanges<keyof NoInfer<Schemas>> | undefined>;
    readonly resultEvents?: boolean;
    readonly toolEvents?: boolean;
    readonly onStep?: (messages: readonly Message[], call: Call | undefined) => void;
}

interface ToolResult {
    readonly id: string;
    readonly name: string;
    readonly content: Content;
    readonly isError?: boolean;
}

interface TreeSearchOptions {
    readonly branches?: number;
    readonly beam?: number;
    readonly maxDepth?: number;
    readonly maxCalls?: number;
    readonly judge?: Complete;
    readonly score?: (thoughts: readonly string[], call: Call) => number | Promise<number>;
    readonly concurrency?: number;
}

interface TreeSearchResult extends Completion {
    readonly thoughts: readonly string[];
    readonly score: number;
    readonly calls: number;
    readonly stopReason: "solved" | "max-depth" | "max-calls" | "dead-end";
}

interface VoteOptions {
    readonly samples?: number;
    readonly answer?: (reply: Completion) => string | undefined;
    readonly weight?: (reply: Completion, index: number) => number | PromiseLike<number>;
    readonly concurrency?: number;
}

interface VoteResult extends Completion {
    readonly answer: string;
    readonly agreement: number;
    readonly votes: readonly {
        readonly answer: string;
        readonly count: number;
        readonly weight?: number;
    }[];
}

declare function asTool(complete: Complete, options: AsToolOptions): LoopTool<typeof parameters>;

declare function batch<Item, Result>(items: Iterable<Item> | AsyncIterable<Item>, fn: (item: Item, call: Call, index: number) => Result | PromiseLike<Result>, options: BatchOptions<NoInfer<Item>, NoInfer<Result>>): Promise<BatchResult<Result>>;

declare function chain<Input>(): Chain<Input, Input>;

declare function longTermMemory(options: LongTermMemoryOptions): LearningMemory;

declare function map<Item, Result>(items: Iterable<Item> | AsyncIterable<Item>, fn: (item: Item, call: Call, index: number) => Result | PromiseLike<Result>, options?: MapOptions): Promise<PromiseSettledResult<Result>[]>;

declare function mapReduce(options: MapReduceOptions): (complete: Complete) => Complete<string, MapReduceResult>;

declare function mcpTools(client: McpClient, options?: McpToolsOptions): Promise<Record<string, LoopTool<JsonSchema>>>;

declare function memoryFactStore(options?: MemoryFactStoreOptions): FactStore;

declare const parameters: {
    readonly type: "object";
    readonly properties: {
        readonly task: {
            readonly type: "string";
            readonly description: "The whole task, with all that is needed to do it.";
        };
    };
    readonly required: readonly [
        "task"
    ];
    readonly additionalProperties: false;
};

declare function planner(options: PlannerOptions): Layer<PlannerResult>;

declare function refine(options?: RefineOptions): Layer<RefineResult>;

declare function resumeLoop(pending: PendingLoop, decisions: Readonly<Record<string, Approval>>, call?: Call): Call;

declare function toolLoop<const Schemas extends Record<string, Schema>>(options: ToolLoopOptions<Schemas>): Layer<ToolLoopCompletion>;

declare function treeSearch(options?: TreeSearchOptions): Layer<TreeSearchResult>;

declare function vote(options?: VoteOptions): Layer<VoteResult>;
