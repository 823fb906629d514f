import { AnyLayer } from "@llayer/core";
import { By } from "@llayer/core";
import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Classification } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Completion } from "@llayer/core";
import { FlagStore } from "@llayer/core";
import { Layer } from "@llayer/core";

export {
    balance,
    canned,
    cascade,
    fallback,
    hedge,
    killSwitch,
    memoryFlagStore,
    resume,
    route,
    type BalanceOptions,
    type CascadeOptions,
    type FallbackOptions,
    type HedgeOptions,
    type KillSwitch,
    type KillSwitchOptions,
    type KillSwitchState,
    type ResumeOptions,
    type RouteOptions,
    type Target,
};

type Answer = string | Completion;

interface BalanceOptions<Req = ChatRequest> extends FallbackOptions {
    readonly by?: "weight" | "latency" | "price";
    readonly stickTo?: By<Req>;
    readonly price?: (target: {
        readonly name: string;
        readonly model?: string;
    }, request: Req) => number | undefined;
}

interface CascadeOptions<Req = ChatRequest, Res = Completion> {
    readonly accept: (result: Res, context: {
        readonly request: Req;
        readonly target: string;
        readonly signal: AbortSignal | undefined;
    }) => boolean | Promise<boolean>;
    readonly judgeLast?: boolean;
}

type Choice = string | undefined;

type Chooser<Req> = (request: Req, call: Call | undefined) => Choice | Promise<Choice>;

interface DescribedTarget<Req, Res> {
    readonly complete: Complete<Req, Res>;
    readonly model?: string;
    readonly name?: string;
    readonly weight?: number;
    readonly price?: number;
}

interface FallbackOptions {
    readonly shouldFallBack?: (error: unknown, failure: Classification & {
        readonly target: string;
    }) => boolean | undefined | Promise<boolean | undefined>;
}

interface HedgeOptions<Req = ChatRequest> {
    readonly afterMs: number | ((request: Req, call: Call | undefined) => number);
    readonly ratio?: number;
    readonly burst?: number;
}

interface KillSwitch extends AnyLayer {
    engage(feature?: string): Promise<void>;
    release(feature?: string): Promise<void>;
    state(): Promise<KillSwitchState>;
}

interface KillSwitchOptions<Req = ChatRequest> {
    readonly env?: string;
    readonly when?: (request: Req, call: Call | undefined) => boolean | Promise<boolean>;
    readonly feature?: string | readonly string[];
    readonly store?: FlagStore;
    readonly name?: string;
    readonly cacheMs?: number;
    readonly whenStoreFails?: "allow" | "refuse";
}

interface KillSwitchState {
    readonly all: boolean;
    readonly features: readonly string[];
}

interface ResumeOptions {
    readonly attempts?: number;
    readonly when?: (request: ChatRequest, call: Call) => boolean;
}

interface RouteOptions<Req = ChatRequest> {
    readonly by?: string | Chooser<Req>;
    readonly upToTokens?: Readonly<Record<string, number>>;
    readonly estimate?: (request: Req) => number | Promise<number>;
}

type Target<Req = ChatRequest, Res = Completion> = Complete<Req, Res> | DescribedTarget<Req, Res>;

declare function balance<Req = ChatRequest, Res = Completion>(targets: readonly Target<Req, Res>[], options?: BalanceOptions<NoInfer<Req>>): Complete<Req, Res>;

declare function canned<Req = ChatRequest>(answer: string | ((request: Req, call: Call | undefined) => Answer | Promise<Answer>)): Complete<Req, Completion>;

declare function cascade<Req = ChatRequest, Res = Completion>(targets: readonly Target<Req, Res>[], options: CascadeOptions<NoInfer<Req>, NoInfer<Res>>): Complete<Req, Res>;

declare function fallback<Req = ChatRequest, Res = Completion>(targets: readonly Target<Req, Res>[], options?: FallbackOptions): Complete<Req, Res>;

declare function hedge<Req = ChatRequest>(options: HedgeOptions<Req>): AnyLayer;

declare function killSwitch<Req = ChatRequest>(options?: KillSwitchOptions<Req>): KillSwitch;

declare function memoryFlagStore(): FlagStore;

declare function resume(options?: ResumeOptions): Layer;

declare function route<Req = ChatRequest, Res = Completion>(routes: Readonly<Record<string, Target<Req, Res>>>, options?: RouteOptions<NoInfer<Req>>): Complete<Req, Res>;
