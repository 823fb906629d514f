import { AnyLayer } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Estimate } from "@llayer/core/kit";
import { FeedbackStore } from "@llayer/core";
import { FlagStore } from "@llayer/core";
import { Message } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    cachePrefix,
    compress,
    feedback,
    fewShot,
    grounding,
    parsePrompt,
    prompt,
    registry,
    type CachePrefixOptions,
    type Citations,
    type CompressOptions,
    type Compressed,
    type CountTokens,
    type Example,
    type Feedback,
    type FeedbackOptions,
    type FeedbackWithLift,
    type FewShotOptions,
    type Grounding,
    type LabelChange,
    type Lift,
    type LiftOptions,
    type MessageSlot,
    type MessageTemplate,
    type ParsePromptOptions,
    type Prompt,
    type PromptOptions,
    type PromptSelector,
    type PromptSettings,
    type PromptVersion,
    type Registry,
    type RegistryOptions,
    type Release,
    type Scores,
    type SharedFeedback,
    type SharedFeedbackOptions,
    type Source,
    type VariableDeclarations,
    type VariablesSchema,
    type VariantReport,
    type VersionedRegistry,
};

interface CachePrefixOptions {
    readonly messages?: number;
    readonly ttlMs?: number;
}

interface Citations<S extends Source = Source> {
    readonly ok: boolean;
    readonly cited: readonly {
        readonly number: number;
        readonly source: S;
    }[];
    readonly unknown: readonly number[];
    readonly misquoted: readonly string[];
}

interface CompressOptions {
    readonly maxTokens: number;
    readonly query?: string;
    readonly complete?: Complete;
    readonly countTokens?: CountTokens;
}

interface Compressed {
    readonly text: string;
    readonly tokens: number;
    readonly originalTokens: number;
    readonly usage?: Usage | undefined;
    readonly cost?: number | undefined;
}

type CountTokens = (text: string) => number | Promise<number>;

interface Declaration {
    readonly type: VariableType;
    readonly optional?: boolean;
    readonly default?: unknown;
    readonly description?: string;
}

type EmbedText = (text: string, call?: Call) => Promise<readonly number[]>;

interface Example {
    readonly input: string;
    readonly output: string;
}

interface Feedback {
    readonly track: AnyLayer;
    record(callId: string, scores: Scores): boolean;
    compare(name: string): VariantReport[];
}

interface FeedbackOptions {
    readonly maxCalls?: number;
    readonly maxVariants?: number;
}

interface FeedbackWithLift extends Feedback {
    lift(name: string, options: LiftOptions): Record<string, Lift>;
}

interface FewShotOptions {
    readonly examples: readonly Example[];
    readonly embed?: EmbedText;
    readonly maxExamples?: number;
    readonly maxTokens?: number;
    readonly countTokens?: CountTokens;
}

interface Grounding<S extends Source = Source> {
    readonly instructions: string;
    readonly text: string;
    check(reply: string): Citations<S>;
}

interface Issue {
    readonly message: string;
    readonly path?: readonly (PropertyKey | {
        readonly key: PropertyKey;
    })[] | undefined;
}

interface LabelChange {
    readonly release: Release;
    readonly action: "release" | "rollback";
    readonly at?: string;
}

interface Lift {
    readonly from: Side;
    readonly to: Side;
    readonly lift?: Estimate;
    readonly verdict: "higher" | "lower" | "unclear" | "too-little-data";
}

interface LiftOptions {
    readonly from: string;
    readonly to: string;
    readonly confidence?: number;
    readonly minRated?: number;
}

interface MessageSlot {
    readonly messages: string;
}

interface MessageTemplate {
    readonly role: "system" | "user" | "assistant";
    readonly content: string;
    readonly cache?: boolean;
}

interface ParsePromptOptions<Variables = Values> {
    readonly name?: string;
    readonly variables?: VariablesSchema<Variables>;
    readonly partials?: Readonly<Record<string, string>>;
}

interface Prompt<Variables = Values> {
    readonly name: string;
    readonly version: string;
    readonly hash?: string | undefined;
    readonly description?: string | undefined;
    readonly metadata?: Values | undefined;
    readonly model?: string | undefined;
    readonly settings: PromptSettings;
    render(variables: Variables): Promise<ChatRequest>;
    run<Res>(complete: Complete<ChatRequest, Res>, variables: Variables, call?: Call): Promise<Res>;
}

interface PromptOptions<Variables = Values> {
    readonly name: string;
    readonly version?: string;
    readonly description?: string;
    readonly metadata?: Values;
    readonly model?: string;
    readonly settings?: PromptSettings;
    readonly variables?: VariablesSchema<Variables> | VariableDeclarations;
    readonly template?: string;
    readonly messages?: readonly (Section | Prompt<never>)[];
    readonly partials?: Readonly<Record<string, string>>;
}

type PromptSelector = string | {
    readonly name: string;
    readonly label: string;
    readonly version?: never;
} | {
    readonly name: string;
    readonly version: string;
    readonly label?: never;
};

type PromptSettings = Omit<ChatRequest, "model" | "messages" | "native" | "purpose">;

interface PromptVersion {
    readonly name: string;
    readonly version: string;
    readonly hash?: string | undefined;
    readonly registeredAt?: string;
}

interface Registry {
    get(selector: PromptSelector, call?: Call): Promise<Prompt>;
    run<Res>(selector: PromptSelector, complete: Complete<ChatRequest, Res>, variables: Values, call?: Call): Promise<Res>;
    release(name: string, release: Release, label?: string): Promise<void>;
    rollback(name: string, label?: string | {
        readonly label?: string;
        readonly to?: Release;
    }): Promise<void>;
}

interface RegistryOptions {
    readonly prompts: readonly Prompt<never>[];
    readonly labels?: Readonly<Record<string, Readonly<Record<string, Release>>>>;
    readonly by?: string;
    readonly store?: FlagStore;
    readonly name?: string;
    readonly cacheMs?: number;
}

type Release = string | Readonly<Record<string, number>>;

type Scores = number | Readonly<Record<string, number | boolean | undefined>>;

type Section = MessageTemplate | MessageSlot;

interface SharedFeedback extends Pick<Feedback, "track"> {
    record(callId: string, scores: Scores): Promise<boolean>;
    compare(name: string): Promise<VariantReport[]>;
    lift(name: string, options: LiftOptions): Promise<Record<string, Lift>>;
}

interface SharedFeedbackOptions extends Omit<FeedbackOptions, "maxCalls"> {
    readonly store: FeedbackStore;
    readonly name: string;
    readonly ttlMs?: number;
}

interface Side {
    readonly rated: number;
    readonly mean?: number;
}

type Source = string | {
    readonly text: string;
    readonly title?: string;
};

type Values = Readonly<Record<string, unknown>>;

type VariableDeclarations = Readonly<Record<string, VariableType | Declaration>>;

type VariableType = "string" | "number" | "boolean" | "list" | "object";

interface VariablesSchema<Input = unknown> {
    readonly "~standard": {
        readonly validate: (value: unknown) => Verdict | Promise<Verdict>;
        readonly types?: {
            readonly input: Input;
        } | undefined;
    };
}

interface VariantReport {
    readonly version: string;
    readonly calls: number;
    readonly errors: number;
    readonly rated: number;
    readonly quality?: {
        readonly mean: number;
        readonly low: number;
        readonly high: number;
    };
    readonly scores?: Readonly<Record<string, Estimate & {
        readonly rated: number;
    }>>;
    readonly latencyMs?: {
        readonly p50: number;
        readonly p95: number;
    };
    readonly meanCostUsd?: number;
}

type Verdict = {
    readonly value: unknown;
    readonly issues?: undefined;
} | {
    readonly issues: readonly Issue[];
};

interface VersionedRegistry extends Registry {
    register(prompt: Prompt<never>): Promise<PromptVersion>;
    versions(name?: string): Promise<PromptVersion[]>;
    history(name: string, label?: string): Promise<LabelChange[]>;
}

declare function cachePrefix(request: ChatRequest, options?: CachePrefixOptions): ChatRequest;

declare function compress(text: string, options: CompressOptions, call?: Call): Promise<Compressed>;

declare function feedback(options: SharedFeedbackOptions): SharedFeedback;
declare function feedback(options?: FeedbackOptions): FeedbackWithLift;

declare function fewShot(options: FewShotOptions): (query?: string, call?: Call) => Promise<Message[]>;

declare function grounding<S extends Source>(sources: readonly S[]): Grounding<S>;

declare function parsePrompt<Variables = Values>(text: string, options?: ParsePromptOptions<Variables>): Prompt<Variables>;

declare function prompt<Variables = Values>(options: PromptOptions<Variables>): Prompt<Variables>;

declare function registry(options: RegistryOptions): VersionedRegistry;
