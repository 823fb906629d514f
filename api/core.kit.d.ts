import { By } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Classification } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { ErrorKind } from "@llayer/core";
import { Explanation } from "@llayer/core";
import { LlmError } from "@llayer/core";
import { MediaPart } from "@llayer/core";
import { Message } from "@llayer/core";
import { Native } from "@llayer/core";
import { Part } from "@llayer/core";
import { Stored } from "@llayer/core";
import { StreamEvent } from "@llayer/core";
import { ToolCall } from "@llayer/core";
import { Usage } from "@llayer/core";

export {
    abortController,
    abortable,
    accepts,
    admitExtraRequest,
    admittingExtraRequests,
    announceLastResort,
    aside,
    askStore,
    beginTurn,
    canBorrowSlot,
    canonicalJson,
    checkOptions,
    collectEvictors,
    cosine,
    counterKey,
    decodeText,
    defineProvider,
    defineRouter,
    emitEvents,
    estimateDifference,
    estimateMean,
    eventsOf,
    extend,
    findKeys,
    findPrivateKeys,
    hiddenValuesOf,
    hidePartial,
    hidesOutput,
    holdLastResort,
    hostBeneath,
    inlineTextOf,
    isAside,
    isChatRequest,
    isCompletion,
    isDegraded,
    isMalformedReply,
    isOutput,
    isRecord,
    isSummaryCall,
    isUnsupportedRequest,
    judgeAttempts,
    keepRenewed,
    leaseId,
    liesBeneath,
    lostRace,
    maskHidden,
    meterCall,
    meterUsage,
    metered,
    modelOf,
    nameOfBy,
    namesOfLimits,
    notify,
    onAbort,
    onLastResort,
    openPrivateKey,
    otherModelsOf,
    otherTextsOf,
    partsOf,
    policyOf,
    readEnv,
    readFailure,
    readPriority,
    refuseUnread,
    remainderTokens,
    requestIdOf,
    requireName,
    rewriteJsonText,
    rewriteMessage,
    rewriteRequest,
    roundsAnInteger,
    scanReply,
    scanText,
    scopeOf,
    sha256,
    sharingHiddenValues,
    sleep,
    sourceOf,
    spentOn,
    stepsOf,
    storeWith,
    storingAccepted,
    summaryCall,
    tallyAttempt,
    textDataUrl,
    textOf,
    totalsOf,
    trackAttempts,
    type Attempts,
    type CallMeter,
    type ErrorPolicy,
    type Estimate,
    type Failure,
    type HiddenValues,
    type IntervalOptions,
    type JudgedAttempts,
    type Release,
    type ReplyScan,
    type Rule,
    type ScanPass,
    type ScanRule,
    type Span,
    type TextPlace,
    type Totals,
    type UsageMeter,
    type WaitingLines,
    type Watch,
    unsupportedRequest,
    waitingLines,
    watchCall,
    withHiddenValues,
    withHiddenValuesOf,
    withInstruction,
    withSlot,
    withSource,
};

type Admit = (call: Call | undefined) => Promise<void> | undefined;

type Admitting = Call & {
    readonly [admitField]?: () => Promise<void>;
};

type AnyFunction = (...args: never[]) => unknown;

interface Attempts {
    run<Req, Res>(next: Complete<Req, Res>, request: Req): Promise<Res>;
    canRepeat(): boolean;
    throwIfCallerFailed(): void;
}

interface CallMeter {
    readonly call: Call;
    admitted(): Promise<void> | undefined;
    succeeded(result: unknown): Usage | undefined;
    failed(error: unknown): Usage | undefined;
    skipped(): undefined;
    tokens(counting: Counting): Tokens;
}

interface Counting {
    readonly chargeUnseen?: boolean | undefined;
    readonly maxTokens?: number | undefined;
    readonly ifRunning?: (request: ChatRequest) => Tokens;
}

interface ErrorPolicy {
    readonly retry: boolean;
    readonly fallBack: boolean;
    readonly breaker: boolean;
}

interface Estimate {
    readonly mean: number;
    readonly low: number;
    readonly high: number;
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

interface HeldSlot {
    readonly limit: object;
    isHeld: boolean;
}

interface HiddenValues {
    readonly types: Map<string, string>;
    mask?(text: string): string;
    shield?(messages: readonly Message[], summarize: (hidden: readonly Message[]) => Promise<string>): Promise<string>;
}

type HoldingCall = Call & {
    readonly [holdKey]?: {
        save?: Save;
    } | undefined;
};

interface IntervalOptions {
    readonly confidence?: number;
    readonly seed?: number;
}

type Judge<Res> = (result: Res) => boolean | PromiseLike<boolean>;

interface JudgedAttempts extends Attempts {
    judge<Req, Res>(next: Complete<Req, Res>, request: Req, accept: Judge<Res>): Promise<{
        readonly accepted: boolean;
        readonly result: Res;
    }>;
}

interface Keyed {
    readonly key: string;
}

interface Limit<Req> {
    readonly by?: By<Req> | undefined;
    readonly name?: string | undefined;
}

interface Lineage extends Omit<Explanation, "warnings" | "targets"> {
    readonly targets?: readonly Lineage[];
    readonly host?: string;
    readonly repeats?: Readonly<Record<string, boolean>>;
}

interface Link {
    readonly above: Link | undefined;
    readonly owner: object | undefined;
    readonly beneath: CallMeter["tokens"][];
    readonly admits: readonly Admit[] | undefined;
}

type Linked = Call & {
    readonly [linkField]?: Link;
};

type Listener = (reason: unknown) => void;

type MarkedCall = Call & {
    readonly [slotsKey]?: readonly HeldSlot[];
    readonly [summaryKey]?: readonly HeldSlot[];
};

type MarkedCall$1 = Call & {
    readonly [asideKey]?: Pick<Call, "metadata">;
};

type MessageSource = "history" | "instruction" | "correction" | "step";

interface NamedLimit<Each> {
    readonly limit: Each;
    readonly name: string;
    readonly formerNames: readonly string[];
}

type Observed = readonly number[] | ReadonlyMap<number, number>;

type Release<Res> = (call: Call | undefined) => Promise<Res>;

interface ReplyScan {
    rules(channel: "text" | "reasoning" | "data", pass: ScanPass): readonly ScanRule[];
    checkToolCall?(call: ToolCall, pass: ScanPass): void;
    readonly hides?: boolean;
}

type Rewrite = (text: string, place: TextPlace) => string | undefined;

interface Rule {
    readonly expected: string;
    test(value: unknown): boolean;
    readonly required?: boolean;
    readonly quotesText?: boolean;
}

type Save = () => Promise<void>;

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

interface TextPlace {
    readonly role: Message["role"];
    readonly kind: "text" | "reasoning" | "arguments" | "file" | "remainder";
    readonly key?: string;
    readonly isSigned?: boolean;
}

type Tokens = Pick<Usage, "inputTokens" | "outputTokens">;

type Totals = Pick<Completion, "usage" | "cost">;

interface UsageMeter {
    observe(event: StreamEvent): void;
    ofResult(result: unknown): Usage;
    ofFailure(error: unknown, callerFailed: boolean): Usage | undefined;
}

interface Waiter {
    ahead(counters: readonly Keyed[]): {
        readonly key: string;
        readonly readyAt: number;
    } | undefined;
    join(key: string, readyAt?: number): boolean;
    nap(ms: number, signal: AbortSignal | undefined): Promise<void>;
    leave(): void;
}

interface WaitingLines {
    enter(): Waiter;
    isBusy(counters: readonly Keyed[]): boolean;
    wake(counters: readonly Keyed[]): void;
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

declare function admitExtraRequest(call: Admitting | undefined): Promise<void>;

declare const admitField: unique symbol;

declare function admittingExtraRequests(call: Call | undefined, admit: () => unknown): Call;

declare function announceLastResort(call: (Call & {
    readonly [listenerKey]?: () => void;
}) | undefined): void;

declare function aside(call: Call | undefined): Call;

declare const asideKey: unique symbol;

declare function askStore<Verdict extends object, Answer>({ ask, answered, failed, release }: StoreQuestion<Verdict, Answer>, signal: AbortSignal | undefined): Stored<Answer>;

declare function beginTurn(call: HoldingCall | undefined): {
    call: Call | undefined;
    store(save: Save): Promise<void>;
};

declare function canBorrowSlot(call: MarkedCall | undefined, limit: object): boolean;

declare function canonicalJson(value: unknown): string;

declare function checkOptions<Options extends object>(owner: string, options: Options, rules: {
    readonly [Name in keyof NoInfer<Options>]-?: Rule;
}): void;

declare function collectEvictors(call: Call | undefined): Evictors;

declare function cosine(a: ArrayLike<number>, b: ArrayLike<number>): number;

declare function counterKey(prefix: string, scope: string | undefined): string;

declare function decodeText(bytes: Uint8Array, encoding?: string): string;

declare function defineProvider<Req, Res>(name: string, complete: Complete<Req, Res>, baseUrl?: string): Complete<Req, Res>;

declare function defineRouter<Req, Res>(name: string, targets: readonly AnyFunction[], complete: Complete<Req, Res>): Complete<Req, Res>;

declare function emitEvents(events: Iterable<StreamEvent>, call: Call | undefined): Promise<void>;

declare function estimateDifference(first: Observed, second: Observed, { confidence, seed }?: IntervalOptions): Estimate;

declare function estimateMean(values: Observed, { confidence, seed }?: IntervalOptions): Estimate;

declare function eventsOf(result: unknown): StreamEvent[];

declare function extend<Base extends object, const Fields extends object>(base: Base | undefined, fields: Fields): Base & Fields;

declare function findKeys(text: string, from: number): Span[];

declare function findPrivateKeys(text: string, from: number): Span[];

declare const hiddenKey: unique symbol;

declare function hiddenValuesOf(call: (Call & {
    readonly [hiddenKey]?: HiddenValues;
}) | undefined): HiddenValues | undefined;

declare function hidePartial(error: unknown, released?: string): void;

declare function hidesOutput(error: unknown): boolean;

declare const holdKey: unique symbol;

declare function holdLastResort<Req, Res>(next: Complete<Req, Res>, onHeld: (release: Release<Res>) => void): Complete<Req, Res>;

declare function hostBeneath(complete: Parameters<typeof lineageOf>[0]): string | undefined;

declare function inlineTextOf({ url, mediaType }: MediaPart): string | undefined;

declare function isAside<Req>(by: By<Req>, request: Req, call: MarkedCall$1 | undefined): boolean;

declare function isChatRequest(request: unknown): request is ChatRequest;

declare function isCompletion(result: unknown): result is Completion;

declare function isDegraded(result: unknown): boolean;

declare function isMalformedReply(error: unknown): boolean;

declare function isOutput(event: StreamEvent): boolean;

declare function isRecord(value: unknown): value is Record<string, unknown>;

declare function isSummaryCall(call: MarkedCall | undefined): boolean;

declare function isUnsupportedRequest(error: unknown): error is LlmError;

declare function judgeAttempts(call: Call | undefined, options?: {
    readonly hold?: boolean;
}): JudgedAttempts;

declare function keepRenewed(leaseMs: number, renew: () => Stored<unknown>, onError?: (error: unknown) => void): () => void;

declare function leaseId(): string;

declare function liesBeneath(complete: Parameters<typeof lineageOf>[0], names: readonly string[], unlessFirst?: readonly string[]): boolean;

declare function lineageOf(complete: AnyFunction): Lineage | undefined;

declare const linkField: unique symbol;

declare const listenerKey: unique symbol;

declare function lostRace(message: string, winner?: unknown): DOMException;

declare function maskHidden(hidden: HiddenValues, text: string): string;

declare function meterCall(request: unknown, given: Linked | undefined, inputTokens?: () => number, owner?: object, admit?: Admit): CallMeter;

declare function meterUsage(inputTokens: () => number): UsageMeter;

declare function metered<Req, Res>(next: Complete<Req, Res>): Complete<Req, Res>;

declare function modelOf(request: unknown): string | undefined;

declare function nameOfBy<Req>(by: By<Req> | undefined): string;

declare function namesOfLimits<Req, Each extends Limit<Req>>(owner: string, limits: readonly (Each & Limit<Req>)[], kindOf: (limit: Each) => string): NamedLimit<Each>[];

declare function notify<T>(observer: ((value: T) => unknown) | undefined, value: NoInfer<T>): void;

declare function onAbort(signal: AbortSignal | undefined, listener: Listener): () => void;

declare function onLastResort(call: Call | undefined, listener: () => void): Call;

declare function openPrivateKey(text: string, from: number): number;

declare function otherModelsOf({ providerOptions, native }: ChatRequest): unknown[];

declare function otherTextsOf(message: Message): string[];

declare function partsOf(content: Message["content"]): readonly Part[];

declare function policyOf(kind: ErrorKind): ErrorPolicy;

declare function readEnv(name: string): string | undefined;

declare function readFailure(failure: Failure): Classification & {
    readonly message: string;
};

declare function readPriority(owner: string, value: unknown): number;

declare function refuseUnread(layer: string, subject: {
    readonly native?: Native;
}): void;

declare function remainderTokens(native: Native, count: (text: string) => number): number;

declare function requestIdOf(headers: unknown): string | undefined;

declare function requireName(owner: string, options: {
    readonly name?: string;
    readonly store?: unknown;
}): void;

declare function rewriteJsonText(json: string, rewrite: (text: string, key: string | undefined, outerKey?: string) => string): string;

declare function rewriteMessage(message: Message, rewrite: Rewrite): Message;

declare function rewriteRequest<Request extends Pick<ChatRequest, "messages" | "native">>(request: Request, rewrite: Rewrite): Request;

declare function roundsAnInteger(json: string): boolean;

declare function scanReply(next: Complete, request: ChatRequest, call: Call | undefined, scan: ReplyScan): Promise<Completion>;

declare function scanText(rules: readonly ScanRule[], text: string): string;

declare function scopeOf<Req>(by: By<Req> | undefined, request: Req, call: Call | undefined): string | undefined;

declare function sha256(text: string): string;

declare function sharingHiddenValues<Req, Res>(next: Parameters<typeof liesBeneath>[0], answer: Complete<Req, Res>): Complete<Req, Res>;

declare function sleep(ms: number, signal?: AbortSignal): Promise<void>;

declare const slotsKey: unique symbol;

declare const sourceKey: unique symbol;

declare function sourceOf(message: Message & {
    readonly [sourceKey]?: MessageSource;
}): MessageSource | undefined;

declare function spentOn(value: unknown): Totals;

declare function stepsOf(result: Completion): readonly Message[];

declare function storeWith(...methods: readonly string[]): Rule;

declare function storingAccepted<Req, Res>(next: Parameters<typeof liesBeneath>[0], answer: Complete<Req, Res>): Complete<Req, Res>;

declare function summaryCall(call: MarkedCall | undefined): Call;

declare const summaryKey: unique symbol;

declare function tallyAttempt(request: ChatRequest, given: Call | undefined): {
    readonly call: Call;
    ofFailure(error: unknown): Totals;
};

declare function textDataUrl(text: string, mediaType: string): string;

declare function textOf(content: Message["content"]): string;

declare function totalsOf(completions: readonly Totals[]): Totals;

declare function trackAttempts(call: Call | undefined): Attempts;

declare function unsupportedRequest(provider: string, reason: string): LlmError;

declare function waitingLines(maxLength: number): WaitingLines;

declare function watchCall(call: Call | undefined, observe?: (event: StreamEvent) => void): Watch;

declare function withHiddenValues(call: Call | undefined, hidden?: HiddenValues): {
    readonly call: Call;
    readonly hidden: HiddenValues;
};

declare function withHiddenValuesOf(served: Call | undefined, own: Call): Call;

declare function withInstruction(messages: readonly Message[], text: string, mark?: (message: Message) => Message): Message[];

declare function withSlot(call: MarkedCall | undefined, slot: HeldSlot): Call;

declare function withSource(message: Message, source: MessageSource | undefined): Message;
