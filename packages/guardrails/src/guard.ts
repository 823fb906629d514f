import type { Call, ChatRequest, Completion, ToolCall } from "@llayer/core";
import type { ScanRule } from "@llayer/core/kit";

/** What a guard can see. One guard gets the same object in all of its hooks for one call, so it can key a WeakMap. */
export interface GuardContext {
  /** The request as it stands: for a reply, the one that was sent. */
  readonly request: ChatRequest;
  readonly call: Call | undefined;
  readonly signal: AbortSignal | undefined;
  /** The provider beneath the layer, where there is exactly one and it is named. */
  readonly provider: string | undefined;
}

/** Why a guard acted. It goes into notes and errors, so it must not quote the text. */
export interface Finding {
  readonly reason: string;
  /** From 0 to 1, for guards that keep a score. */
  readonly risk?: number;
}

/** Nothing passes. `flag` passes with a note. */
export type Verdict<Subject> =
  | undefined
  | (Finding & { readonly action: "block" | "flag" })
  | (Finding & { readonly action: "rewrite"; readonly value: Subject });

/** A guard as a plain function. Its name is the guard's name. */
export type Check<Subject> = (
  subject: Subject,
  context: GuardContext,
  // biome-ignore lint/suspicious/noConfusingVoidType: a guard that passes needs no return statement
) => Verdict<Subject> | void | PromiseLike<Verdict<Subject> | void>;

/** A live guard decides through these, and never by throwing: a throw means that the guard itself failed. */
export interface LiveContext extends GuardContext {
  /** Ends the reply by throwing. In report-only mode it returns, so go on as if the text had passed. */
  block(finding: Finding): void;
  /** Call it from a rule's `replace` when the text is changed. In report-only mode the change is dropped. */
  rewrote(finding: Finding): void;
  flag(finding: Finding): void;
}

/** How one reply is checked while it streams. */
export interface LiveCheck {
  /**
   * Asked anew for each text that is scanned from its start (a streamed reply is scanned as events, then as the result),
   * so compile patterns beforehand. "data" is each string in tool arguments or in a structured `object`.
   */
  rules?(channel: "text" | "reasoning" | "data"): readonly ScanRule[];
  /** `false` says that the rules only block, which spares the guards before this one a second look. Default: true. */
  readonly rewrites?: boolean;
  /** Sees each whole tool call, after the rules and before the caller does. It may see the same call twice. */
  checkToolCall?(toolCall: ToolCall): void;
  /** Sees the whole reply after it has streamed. A block then fails the call, but takes nothing back. */
  end?(reply: Completion): void;
}

/** A guard with a name, and hooks for one side or both. */
export interface Guard {
  /** The `code` of the error when it blocks, and the `guard` of its notes. */
  readonly name: string;
  /** Runs when the guard is listed under `input`. */
  readonly input?: Check<ChatRequest>;
  /** Under `output`: changes the request first, as a canary token needs. It runs in report-only mode too. */
  prepare?(request: ChatRequest, context: GuardContext): ChatRequest;
  /** Under `output`: called once for each call, to check the reply as it streams. */
  live?(context: LiveContext): LiveCheck;
  /** Under `output`: checks the whole reply, after `live`. Events are held until it has passed. */
  readonly output?: Check<Completion>;
  /** It does no harm to see a reply that `output` then rejects, so a restartable call streams live. Default: false. */
  readonly harmlessToShow?: boolean;
  /** Set by `reportOnly`. */
  readonly reportOnly?: boolean;
  /** Set by `failOpen`. */
  readonly failOpen?: boolean;
  /** Never set. It keeps a function for the wrong side, which has a name too, from passing as a `Guard`. */
  readonly apply?: never;
}

export type InputGuard = Check<ChatRequest> | Guard;
export type OutputGuard = Check<Completion> | Guard;
