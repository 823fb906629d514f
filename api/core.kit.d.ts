import { By } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Classification } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { ErrorKind } from "@llayer/core";
import { Message } from "@llayer/core";
import { Part } from "@llayer/core";
import { Stored } from "@llayer/core";
import { StreamEvent } from "@llayer/core";
import { ToolCall } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    abortController,
    abortable,
    accepts,
    askStore,
    canonicalJson,
    checkOptions,
    collectEvictors,
    cosine,
    counterKey,
    decodeText,
    defineProvider,
    defineRouter,
    emitEvents,
    eventsOf,
    extend,
    findKeys,
    findPrivateKeys,
    hidePartial,
    isChatRequest,
    isCompletion,
    isOutput,
    isRecord,
    judgeAttempts,
    keepRenewed,
    leaseId,
    meterUsage,
    modelOf,
    nameOfBy,
    notify,
    onAbort,
    openPrivateKey,
    partsOf,
    policyOf,
    readEnv,
    readFailure,
    readPriority,
    requestIdOf,
    requireName,
    rewriteJsonText,
    scanReply,
    scanText,
    scopeOf,
    sha256,
    sleep,
    spentOn,
    storeWith,
    textOf,
    totalsOf,
    trackAttempts,
    type Attempts,
    type ErrorPolicy,
    type Failure,
    type JudgedAttempts,
    type ReplyScan,
    type Rule,
    type ScanPass,
    type ScanRule,
    type Span,
    type Totals,
    type UsageMeter,
    type Watch,
    watchCall,
};

type AnyFunction = (...args: never[]) => unknown;

interface Attempts {
    run<Req, Res>(next: Complete<Req, Res>, request: Req): Promise<Res>;
    canRepeat(): boolean;
    throwIfCallerFailed(): void;
}

interface ErrorPolicy {
    readonly retry: boolean;
    readonly fallBack: boolean;
    readonly breaker: boolean;
}

interface Evictors {
    readonly onCached: (evict: () => Promise<void>) => void;
    readonly evictAll: () => Promise<unknown>;
}

interface Failure {
    readonly status?: number;
    readonly headers?: unknown;
    readonly body?: unknown;
}

type Judge<Res> = (result: Res) => boolean | PromiseLike<boolean>;

interface JudgedAttempts extends Attempts {
    judge<Req, Res>(next: Complete<Req, Res>, request: Req, accept: Judge<Res>): Promise<{
        readonly accepted: boolean;
        readonly result: Res;
    }>;
}

type Listener = (reason: unknown) => void;

interface ReplyScan {
    rules(channel: "text" | "reasoning" | "data", pass: ScanPass): readonly ScanRule[];
    checkToolCall?(call: ToolCall, pass: ScanPass): void;
    readonly hides?: boolean;
}

interface Rule {
    readonly expected: string;
    test(value: unknown): boolean;
    readonly required?: boolean;
    readonly quotesText?: boolean;
}

type ScanPass = "events" | "result";

interface ScanRule<Match extends Span = Span> {
    readonly context?: number;
    undecided(text: string, from: number): number;
    find(text: string, from: number): readonly Match[];
    replace(matched: string, match: Match): string;
}

interface Span {
    readonly start: number;
    readonly end: number;
}

interface StoreQuestion<Verdict, Answer> {
    ask(): Stored<Verdict>;
    answered(verdict: Verdict): Answer;
    failed(cause: unknown): Answer;
    release(): unknown;
}

type Totals = Pick<Completion, "usage" | "cost">;

interface UsageMeter {
    observe(event: StreamEvent): void;
    ofResult(result: unknown): Usage;
    ofFailure(error: unknown, callerFailed: boolean): Usage | undefined;
}

interface Watch {
    readonly call: Call | undefined;
    callerFailed(): boolean;
    throwIfCallerFailed(): void;
}

declare function abortController(): Pick<AbortController, "signal" | "abort">;

declare function abortable<T>(work: T | PromiseLike<T>, signal: AbortSignal | undefined): Promise<T>;

declare const accepts: {
    integer: (min: number, max?: number) => Rule;
    number: (min: number, max?: number) => Rule;
    duration: (min?: number) => Rule;
    text: {
        expected: string;
        test: (value: unknown) => boolean;
    };
    boolean: {
        expected: string;
        test: (value: unknown) => value is boolean;
    };
    function: {
        expected: string;
        test: (value: unknown) => value is Function;
    };
    object: {
        expected: string;
        test: typeof isRecord;
    };
    oneOf: (...choices: readonly unknown[]) => Rule;
    either: (...rules: readonly Rule[]) => Rule;
    list: (item: Rule, minLength?: number) => Rule;
    required: (rule: Rule) => Rule;
};

declare function askStore<Verdict extends object, Answer>({ ask, answered, failed, release }: StoreQuestion<Verdict, Answer>, signal: AbortSignal | undefined): Stored<Answer>;

declare function canonicalJson(value: unknown): string;

declare function checkOptions<Options extends object>(owner: string, options: Options, rules: {
    readonly [Name in keyof NoInfer<Options>]-?: Rule;
}): void;

declare function collectEvictors(call: Call | undefined): Evictors;

declare function cosine(a: ArrayLike<number>, b: ArrayLike<number>): number;

declare function counterKey(prefix: string, scope: string | undefined): string;

declare function decodeText(bytes: Uint8Array, encoding?: string): string;

declare function defineProvider<Req, Res>(name: string, complete: Complete<Req, Res>): Complete<Req, Res>;

declare function defineRouter<Req, Res>(name: string, targets: readonly AnyFunction[], complete: Complete<Req, Res>): Complete<Req, Res>;

declare function emitEvents(events: Iterable<StreamEvent>, call: Call | undefined): Promise<void>;

declare function eventsOf(result: unknown): StreamEvent[];

declare function extend<Base extends object, const Fields extends object>(base: Base | undefined, fields: Fields): Base & Fields;

declare function findKeys(text: string, from: number): Span[];

declare function findPrivateKeys(text: string, from: number): Span[];

declare function hidePartial(error: unknown, released?: string): void;

declare function isChatRequest(request: unknown): request is ChatRequest;

declare function isCompletion(result: unknown): result is Completion;

declare function isOutput(event: StreamEvent): boolean;

declare function isRecord(value: unknown): value is Record<string, unknown>;

declare function judgeAttempts(call: Call | undefined, options?: {
    readonly hold?: boolean;
}): JudgedAttempts;

declare function keepRenewed(leaseMs: number, renew: () => Stored<unknown>, onError?: (error: unknown) => void): () => void;

declare function leaseId(): string;

declare function meterUsage(inputTokens: () => number): UsageMeter;

declare function modelOf(request: unknown): string | undefined;

declare function nameOfBy<Req>(by: By<Req> | undefined): string;

declare function notify<T>(observer: ((value: T) => unknown) | undefined, value: NoInfer<T>): void;

declare function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void;

declare function openPrivateKey(text: string, from: number): number;

declare function partsOf(content: Message["content"]): readonly Part[];

declare function policyOf(kind: ErrorKind): ErrorPolicy;

declare function readEnv(name: string): string | undefined;

declare function readFailure(failure: Failure): Classification & {
    readonly message: string;
};

declare function readPriority(owner: string, value: unknown): number;

declare function requestIdOf(headers: unknown): string | undefined;

declare function requireName(owner: string, options: {
    readonly name?: string;
    readonly store?: unknown;
}): void;

declare function rewriteJsonText(json: string, rewrite: (text: string, key: string | undefined) => string): string;

declare function scanReply(next: Complete, request: ChatRequest, call: Call | undefined, scan: ReplyScan): Promise<Completion>;

declare function scanText(rules: readonly ScanRule[], text: string): string;

declare function scopeOf<Req>(by: By<Req> | undefined, request: Req, call: Call | undefined): string | undefined;

declare function sha256(text: string): string;

declare function sleep(ms: number, signal?: AbortSignal): Promise<void>;

declare function spentOn(value: unknown): Totals;

declare function storeWith(...methods: readonly string[]): Rule;

declare function textOf(content: Message["content"]): string;

declare function totalsOf(completions: readonly Totals[]): Totals;

declare function trackAttempts(call: Call | undefined): Attempts;

declare function watchCall(call: Call | undefined, observe?: (event: StreamEvent) => void): Watch;
