import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  type CompletionFields,
  completion,
  type Part,
  type StreamEvent,
} from "@llayer/core";
import { abortable, accepts, checkOptions, emitEvents, eventsOf, isRecord, sleep } from "@llayer/core/kit";

/** A reply in full. Fields of a completion (`usage`, `finishReason`...) are passed on as given. */
export interface MockFields extends CompletionFields {
  readonly text?: string;
  /** `id` defaults to "call_1", "call_2"...; `arguments` is JSON text or an object, and defaults to "{}". */
  readonly toolCalls?: readonly { readonly name: string; readonly id?: string; readonly arguments?: string | object }[];
  /** The whole reply. Given, `text` and `toolCalls` are not read. */
  readonly parts?: readonly Part[];
  /** Thrown after the content has streamed. */
  readonly error?: unknown;
  /** After the content has streamed, wait until the call is aborted. */
  readonly hang?: boolean;
  /** Milliseconds before anything happens. Default: 0. */
  readonly delayMs?: number;
}

type FixedReply = string | readonly Part[] | MockFields | Error;

/** Text, parts, fields, an error to throw, or a function that gives one of them. */
export type MockReply = FixedReply | ((request: ChatRequest, call?: Call) => FixedReply | Promise<FixedReply>);

export interface MockOptions {
  /** Characters in each streamed chunk. Default: a word at a time. */
  readonly chunkSize?: number;
  /** When the script runs out: repeat the last reply, start over, or reject. Default: "repeat". */
  readonly whenDone?: "repeat" | "cycle" | "throw";
}

export interface Mock extends Complete {
  /** Every call received, in order. */
  readonly calls: readonly { readonly request: ChatRequest; readonly call: Call | undefined }[];
}

const replyRule = accepts.either(
  { expected: "a string", test: (value) => typeof value === "string" },
  { expected: "a list of parts", test: (value) => Array.isArray(value) && value.every(isPart) },
  accepts.object,
  accepts.function,
);

/**
 * A model that gives scripted replies, streamed when asked, and records its calls.
 *
 * @example
 * const model = mock(new LlmError("server", "Down."), "Hello.");
 * await retry()(model)({ messages });
 * model.calls.length; // 2
 */
export function mock(replies: readonly MockReply[], options?: MockOptions): Mock;
export function mock(...replies: MockReply[]): Mock;
export function mock(...args: unknown[]): Mock {
  const [first, second] = args;
  const isScript = Array.isArray(first) && !first.some(isPart);
  // The overloads give these types, and both are checked below.
  const replies = (isScript ? [...first] : args.length > 0 ? args : ["OK"]) as MockReply[];
  const options = (isScript ? (second ?? {}) : {}) as MockOptions;
  checkOptions("mock", { replies }, { replies: accepts.list(replyRule, 1) });
  checkOptions("mock", options, { chunkSize: accepts.integer(1), whenDone: accepts.oneOf("repeat", "cycle", "throw") });
  const calls: Mock["calls"][number][] = [];
  let used = 0;

  const complete: Complete = async (request, call) => {
    calls.push({ request, call });
    call?.signal?.throwIfAborted();
    const turn = used++;
    const last = options.whenDone === "throw" ? turn : replies.length - 1;
    const scripted = replies[options.whenDone === "cycle" ? turn % replies.length : Math.min(turn, last)];
    // A RangeError is a programming error, which `retry` does not hide.
    if (scripted === undefined)
      throw new RangeError(`mock: call ${turn + 1} has no reply: the script has ${replies.length}.`);
    const reply = typeof scripted === "function" ? await abortable(scripted(request, call), call?.signal) : scripted;
    const { error, hang, delayMs, ...content } = fieldsOf(reply);
    if (delayMs) await sleep(delayMs, call?.signal);
    const result = completionOf(content, request);
    await emitEvents(chunksOf(result, options.chunkSize), call);
    if (error !== undefined) throw error;
    if (hang) await abortable(new Promise(() => {}), call?.signal);
    return result;
  };
  return Object.assign(complete, { calls });
}

function isPart(value: unknown): value is Part {
  return isRecord(value) && typeof value.type === "string" && !(value instanceof Error);
}

function fieldsOf(reply: FixedReply): MockFields {
  if (typeof reply === "string") return { text: reply };
  if (Array.isArray(reply)) return { parts: reply };
  if (!isRecord(reply)) throw new TypeError(`mock: a reply function must give a reply, but gave ${typeof reply}.`);
  // An error from another realm, as under Jest, is no instance of this one's Error.
  if (reply instanceof Error || "stack" in reply) return { error: reply };
  return isPart(reply) ? { parts: [reply] } : reply;
}

function completionOf({ text, toolCalls = [], parts, ...fields }: MockFields, request: ChatRequest): Completion {
  const calls = toolCalls.map(
    ({ name, id, arguments: input = {} }, index): Part => ({
      type: "tool-call",
      id: id ?? `call_${index + 1}`,
      name,
      arguments: typeof input === "string" ? input : JSON.stringify(input),
    }),
  );
  const all = parts ?? [...completion(text ?? "").parts, ...calls];
  return completion(all, { model: request.model ?? "mock", provider: "mock", ...fields });
}

function* chunksOf(result: Completion, size: number | undefined): Generator<StreamEvent> {
  const chunk = size === undefined ? /\S+\s*|\s+/g : new RegExp(`.{1,${size}}`, "gsu");
  for (const event of eventsOf(result)) {
    if (event.type === "text" || event.type === "reasoning") {
      for (const [text] of event.text.matchAll(chunk)) yield { type: event.type, text };
      continue;
    }
    if (event.type === "tool-call") {
      for (const [piece] of event.arguments.matchAll(chunk))
        yield { ...event, type: "tool-call-delta", arguments: piece };
    }
    yield event;
  }
}
