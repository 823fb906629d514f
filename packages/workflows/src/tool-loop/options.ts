import type { Call, Completion, Message } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import type { Infer, Schema } from "@llayer/structured";

// A literal that is inferred through the map of tools matches none of `Infer`'s patterns until its type is copied.
type Copied<T> = T extends object ? { [Key in keyof T]: Copied<T[Key]> } : T;
type InputOf<S> = S extends { readonly "~standard": object } ? Infer<S> : Infer<Copied<S>>;

/** The loop's call without its stream, so a tool can pass it on to a model. */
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
  /** A string goes to the model as it is, anything else as JSON, and an error as its message. */
  readonly run: (input: InputOf<Parameters>, context: ToolContext) => unknown;
  /** A hand-off: the tool's result is the loop's answer, and the model is not asked again. Default: false. */
  readonly endsLoop?: boolean;
}

/** A call whose arguments are valid, and which has not run. */
export type PendingToolCall<Schemas = Record<string, Schema>> = {
  [Name in keyof Schemas]: { readonly id: string; readonly name: Name; readonly input: InputOf<Schemas[Name]> };
}[keyof Schemas];

type Approval = boolean | { readonly denied: string };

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
  /** Only `true` lets a call run. `{ denied }` tells the model why not. Default: every call runs. */
  readonly approve?: (toolCall: PendingToolCall<NoInfer<Schemas>>, call: Call) => Approval | PromiseLike<Approval>;
  /** Whether the calls that the loop runs are streamed. Set it to false behind a server. Default: true. */
  readonly toolEvents?: boolean;
  /** Hears what each step added to the conversation, once its tools have run. Its errors are ignored. */
  readonly onStep?: (messages: readonly Message[], call: Call | undefined) => void;
}

/** The last reply, with the usage and cost of every step. */
export interface ToolLoopCompletion extends Completion {
  /** What the loop added to the conversation, the last reply included. */
  readonly messages: readonly Message[];
  /** How many times the loop called its model. */
  readonly steps: number;
}

export function checkLoopOptions(options: ToolLoopOptions): void {
  checkOptions("toolLoop", options, {
    tools: accepts.required(accepts.object),
    maxSteps: accepts.integer(1),
    maxUsd: { expected: "a number above 0", test: (value) => Number.isFinite(value) && Number(value) > 0 },
    concurrency: accepts.integer(1),
    maxResultChars: accepts.integer(1),
    approve: accepts.function,
    toolEvents: accepts.boolean,
    onStep: accepts.function,
  });
}
