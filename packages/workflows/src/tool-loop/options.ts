import type { Call, ChatRequest, Complete, Completion, ConversationStore, Message } from "@llayer/core";
import { accepts, checkOptions, requireName, storeWith } from "@llayer/core/kit";
import type { Infer, Schema } from "@llayer/structured";
import type { PendingLoop } from "./pending.js";
import type { ToolResult } from "./results.js";

// A literal that is inferred through the map of tools matches none of `Infer`'s patterns until its type is copied.
type Copied<T> = T extends object ? { [Key in keyof T]: Copied<T[Key]> } : T;
type InputOf<S> = S extends { readonly "~standard": object } ? Infer<S> : Infer<Copied<S>>;

/** The loop's call without its stream, so a tool can pass it on to a model. What it asks joins no history. */
export interface ToolContext extends Call {
  /** The id that the model gave this call. */
  readonly toolCallId: string;
  /** Adds a model call that the tool made to the loop's usage and cost. */
  readonly addSpend: (spent: Pick<Completion, "usage" | "cost">) => void;
}

export interface LoopTool<Parameters = Schema> {
  /** Tells the model when to use it. Default: none. */
  readonly description?: string;
  /** A JSON Schema or a Standard Schema of an object. */
  readonly parameters: Parameters;
  /** A string goes to the model as it is, an image as an image, an error as its message, and other values as JSON. */
  readonly run: (input: InputOf<Parameters>, context: ToolContext) => unknown;
  /** A hand-off: the tool's result is the loop's answer, and the model is not asked again. Default: false. */
  readonly endsLoop?: boolean;
}

/** A call whose arguments are valid, and which has not run. */
export type PendingToolCall<Schemas = Record<string, Schema>> = {
  [Name in keyof Schemas]: { readonly id: string; readonly name: Name; readonly input: InputOf<Schemas[Name]> };
}[keyof Schemas];

/** Only `true` lets a call run. `{ denied }` tells the model why not. */
export type Approval = boolean | { readonly denied: string };

/** Where the loop stands between two steps. `usage` and `cost` are the totals so far. */
export interface LoopProgress extends Pick<Completion, "usage" | "cost"> {
  /** Model calls made so far. */
  readonly steps: number;
  /** What the loop has added to the conversation. */
  readonly messages: readonly Message[];
  /** What the last step's calls gave, in their order. */
  readonly results: readonly ToolResult[];
}

/** For one step alone. What is left out stays as in the request. */
export interface StepChanges<Name = string>
  extends Pick<ChatRequest, "model" | "toolChoice" | "maxTokens" | "temperature" | "reasoning"> {
  /** Answers this step in place of the function beneath the loop. */
  readonly complete?: Complete;
  /** Which of the loop's tools are offered, and may run. Default: all. */
  readonly tools?: readonly Name[];
}

type Hook<Answer> = (progress: LoopProgress, call: Call | undefined) => Answer | PromiseLike<Answer>;

export interface ToolLoopOptions<Schemas = Record<string, Schema>> {
  /** By the name that the model sees. */
  readonly tools: { readonly [Name in keyof Schemas]: LoopTool<Schemas[Name]> };
  /** The most model calls. Default: 10. */
  readonly maxSteps?: number;
  /** US dollars after which no further tool or model call starts. Needs `cost` or `budget` beneath. Default: none. */
  readonly maxUsd?: number;
  /** The most tools that run at once, in one call. Default: 8. */
  readonly concurrency?: number;
  /** Characters of a result that the model sees. It is told of the cut. Default: 50,000. */
  readonly maxResultChars?: number;
  /**
   * Only `true` lets a call run, and `{ denied }` tells the model why not. "wait" ends the loop with `pending`, for
   * `resumeLoop`. Default: every call runs.
   */
  readonly approve?: (
    toolCall: PendingToolCall<NoInfer<Schemas>>,
    call: Call,
  ) => Approval | "wait" | PromiseLike<Approval | "wait">;
  /** Milliseconds for which a pending loop can be resumed. Default: a week. */
  readonly maxWaitMs?: number;
  /** All who use the same name and store can resume each other's loops. Required with `store`. */
  readonly name?: string;
  /** Lets a pending loop be resumed once among all processes. Default: once in each process. */
  readonly store?: ConversationStore;
  /** Asked once a step's tools have run. True ends the loop, with `stopped`. Default: it goes on. */
  readonly stopWhen?: Hook<boolean>;
  /** Asked before each model call, and may change the model, tools or settings for it. Default: no change. */
  readonly prepareStep?: Hook<StepChanges<keyof NoInfer<Schemas>> | undefined>;
  /** Whether each tool's result is streamed, as a `tool-result` event. Default: false. */
  readonly resultEvents?: boolean;
  /** Whether the calls that the loop runs are streamed. Set it to false behind a server. Default: true. */
  readonly toolEvents?: boolean;
  /** Hears what each step added to the conversation, once its tools have run or been stopped. Its errors are ignored. */
  readonly onStep?: (messages: readonly Message[], call: Call | undefined) => void;
}

/** The last reply, with the usage and cost of every step. */
export interface ToolLoopCompletion extends Completion {
  /** What the loop added to the conversation, the last reply included. */
  readonly messages: readonly Message[];
  /** How many times the loop called its model. */
  readonly steps: number;
  /** `stopWhen` ended the loop. The last reply's calls have their results in `messages`. */
  readonly stopped?: boolean;
  /** The loop waits for approval, and has no reply yet. */
  readonly pending?: PendingLoop;
}

export function checkLoopOptions(options: ToolLoopOptions): void {
  checkOptions("toolLoop", options, {
    tools: accepts.required(accepts.object),
    maxSteps: accepts.integer(1),
    maxUsd: { expected: "a number above 0", test: (value) => Number.isFinite(value) && Number(value) > 0 },
    concurrency: accepts.integer(1),
    maxResultChars: accepts.integer(1),
    approve: accepts.function,
    maxWaitMs: accepts.integer(1),
    name: accepts.text,
    store: storeWith("open", "swap"),
    stopWhen: accepts.function,
    prepareStep: accepts.function,
    resultEvents: accepts.boolean,
    toolEvents: accepts.boolean,
    onStep: accepts.function,
  });
  requireName("toolLoop", options);
}
