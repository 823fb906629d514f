import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { Layer } from "@llayer/core";
import { ScanRule } from "@llayer/core/kit";
import { ToolCall } from "@llayer/core";

export {
    allowedModels,
    allowedProviders,
    allowedTools,
    allowedUrls,
    bannedTerms,
    failOpen,
    fence,
    grounded,
    guardrails,
    injection,
    injectionScore,
    isPinned,
    judge,
    maxLength,
    maxMessages,
    maxTokens,
    moderation,
    noPromptLeak,
    noSecrets,
    notEmpty,
    reportOnly,
    safeHtml,
    type AllowedModelsOptions,
    type AllowedUrlsOptions,
    type BannedTermsOptions,
    type Check,
    type Finding,
    type GroundedOptions,
    type Guard,
    type GuardContext,
    type GuardrailsOptions,
    type InjectionOptions,
    type InjectionScore,
    type InjectionSignal,
    type InputGuard,
    type JudgeOptions,
    type LiveCheck,
    type LiveContext,
    type MaxTokensOptions,
    type Moderate,
    type ModerationOptions,
    type NoPromptLeakOptions,
    type NoSecretsOptions,
    type OutputGuard,
    type SafeHtmlOptions,
    type ToolRule,
    type Verdict,
};

interface AllowedModelsOptions {
    readonly pinned?: boolean;
}

interface AllowedUrlsOptions {
    readonly action?: "block" | "remove";
}

interface BannedTermsOptions {
    readonly action?: "block" | "mask";
    readonly mask?: string;
    readonly wholeWords?: boolean;
}

type Check<Subject> = (subject: Subject, context: GuardContext) => Verdict<Subject> | void | PromiseLike<Verdict<Subject> | void>;

interface Finding {
    readonly reason: string;
    readonly risk?: number;
}

interface GroundedOptions {
    readonly sources: Sources | ((request: ChatRequest) => Sources | PromiseLike<Sources>);
    readonly minSupport?: number;
    readonly numbers?: boolean;
    readonly toolArguments?: boolean;
    readonly allow?: readonly string[];
}

interface Guard {
    readonly name: string;
    readonly input?: Check<ChatRequest>;
    prepare?(request: ChatRequest, context: GuardContext): ChatRequest;
    live?(context: LiveContext): LiveCheck;
    readonly output?: Check<Completion>;
    readonly harmlessToShow?: boolean;
    readonly reportOnly?: boolean;
    readonly failOpen?: boolean;
    readonly apply?: never;
}

interface GuardContext {
    readonly request: ChatRequest;
    readonly call: Call | undefined;
    readonly signal: AbortSignal | undefined;
    readonly provider: string | undefined;
}

interface GuardrailsOptions {
    readonly input?: readonly InputGuard[];
    readonly output?: readonly OutputGuard[];
}

interface InjectionOptions {
    readonly threshold?: number;
}

interface InjectionScore {
    readonly score: number;
    readonly signals: readonly InjectionSignal[];
}

type InjectionSignal = "override" | "prompt-extraction" | "jailbreak" | "chat-markup" | "own-instructions" | "no-restrictions" | "never-refuse" | "new-instructions" | "names-instructions" | "dismissal" | "new-identity" | "false-authority" | "addresses-model" | "directs-model" | "takes-over-task" | "shapes-reply" | "secrecy" | "exfiltration" | "hidden-text" | "disguised" | "in-tool-result";

type InputGuard = Check<ChatRequest> | Guard;

interface JudgeOptions {
    readonly policy: string;
    readonly model?: string;
    readonly turns?: number;
    readonly name?: string;
    readonly harmlessToShow?: boolean;
}

interface LiveCheck {
    rules?(channel: "text" | "reasoning" | "data"): readonly ScanRule[];
    readonly rewrites?: boolean;
    checkToolCall?(toolCall: ToolCall): void;
    end?(reply: Completion): void;
}

interface LiveContext extends GuardContext {
    block(finding: Finding): void;
    rewrote(finding: Finding): void;
    flag(finding: Finding): void;
}

interface MaxTokensOptions {
    readonly whenOver?: "lower" | "block";
}

type Moderate = Complete<{
    readonly input: readonly string[];
}, {
    readonly results: readonly Rating[];
}>;

interface ModerationOptions {
    readonly thresholds?: Readonly<Record<string, number>>;
    readonly turns?: number;
}

interface NoPromptLeakOptions {
    readonly canary?: boolean | string;
    readonly markers?: readonly string[];
    readonly overlap?: number | false;
    readonly reasoning?: boolean;
}

interface NoSecretsOptions {
    readonly values?: readonly string[];
    readonly action?: "block" | "remove";
}

type OutputGuard = Check<Completion> | Guard;

interface Rating {
    readonly flagged: boolean;
    readonly categories?: readonly string[];
    readonly scores?: Readonly<Record<string, number>>;
}

interface SafeHtmlOptions {
    readonly action?: "escape" | "remove";
    readonly keepFormatting?: boolean;
}

type Sources = string | readonly string[];

type ToolRule = boolean | ((args: Readonly<Record<string, unknown>>, context: GuardContext) => boolean | string) | {
    readonly "~standard": {
        readonly validate: (value: unknown) => unknown;
    };
};

type Verdict<Subject> = undefined | (Finding & {
    readonly action: "block" | "flag";
}) | (Finding & {
    readonly action: "rewrite";
    readonly value: Subject;
});

declare function allowedModels(models: readonly string[], options?: AllowedModelsOptions): Guard;

declare function allowedProviders(providers: readonly string[]): Guard;

declare function allowedTools(tools: Readonly<Record<string, ToolRule>>): Guard;

declare function allowedUrls(hostsOrPrefixes: readonly string[], options?: AllowedUrlsOptions): Guard;

declare function bannedTerms(terms: readonly string[], options?: BannedTermsOptions): Guard;

declare function failOpen<Subject>(guard: Check<Subject>): Check<Subject>;
declare function failOpen(guard: Guard): Guard;

declare function fence(text: string, label?: string): string;

declare function grounded(options: GroundedOptions): Guard;

declare function guardrails(options: GuardrailsOptions): Layer;

declare function injection(options?: InjectionOptions): Guard;

declare function injectionScore(text: string): InjectionScore;

declare function isPinned(model: string): boolean;

declare function judge(complete: Complete, options: JudgeOptions): Guard;

declare function maxLength(characters: number): Guard;

declare function maxMessages(count: number): Guard;

declare function maxTokens(cap: number, options?: MaxTokensOptions): Guard;

declare function moderation(moderate: Moderate, options?: ModerationOptions): Guard;

declare function noPromptLeak(options?: NoPromptLeakOptions): Guard;

declare function noSecrets(options?: NoSecretsOptions): Guard;

declare function notEmpty(): Guard;

declare function reportOnly<Subject>(guard: Check<Subject>): Check<Subject>;
declare function reportOnly(guard: Guard): Guard;

declare function safeHtml(options?: SafeHtmlOptions): Guard;
