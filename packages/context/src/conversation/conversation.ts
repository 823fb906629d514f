import {
  type By,
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  type ConversationStore,
  defineLayer,
  LlmError,
} from "@llayer/core";
import {
  abortable,
  accepts,
  beginTurn,
  checkOptions,
  isAside,
  notify,
  requireName,
  scopeOf,
  storeWith,
  withHiddenValues,
} from "@llayer/core/kit";
import type { Summarize } from "../summary.js";
import { archive, type ConversationArchive, keyOf } from "./archive.js";
import { memoryConversationStore } from "./memory-store.js";
import { planTurn } from "./plan.js";
import { openConversation } from "./records.js";
import { saveTurn } from "./save.js";

export interface ConversationOptions {
  /** The `metadata` key that holds the id, or a function. A call with no id has no history. Default: "conversation". */
  readonly by?: By;
  /** Milliseconds after its last turn at which a conversation expires. Default: one day. */
  readonly ttlMs?: number;
  /** The most turns kept. Default: 100. */
  readonly maxTurns?: number;
  /** The most tokens of turns kept, though the last turn always is. Default: no limit. */
  readonly maxTokens?: number;
  /** Condenses old turns into a rolling summary. Default: they are dropped. */
  readonly summarize?: Summarize;
  /** Each `metadata.user` has ids of their own, so that another's id opens nothing. Default: false, a tenant shares them. */
  readonly perUser?: boolean;
  /** Stores the tool calls and results of a `toolLoop` beneath, so that later turns see them. Default: false. */
  readonly keepToolResults?: boolean;
  /** All who use this name in one store share the histories. Required with `store`. */
  readonly name?: string;
  /** Default: this process's memory. */
  readonly store?: ConversationStore;
}

export interface ConversationLayer extends ConversationArchive {
  /** The result keeps its type, such as a tool loop's. */
  <Res extends Completion = Completion>(next: Complete<ChatRequest, Res>): Complete<ChatRequest, Res>;
  /** Marks a call to replace the last turn, if it succeeds. With no new messages, that turn's question is asked again. */
  regenerate(call: Call): Call;
}

const maxIdLength = 1_024;

function reasonToSkip({ degraded, finishReason, parts }: Completion): string | undefined {
  if (degraded) return "degraded";
  if (finishReason === "content-filter") return "content-filter";
  // Providers refuse a history that holds an empty message.
  return parts.some((part) => part.type !== "reasoning" && (part.type !== "text" || part.text.trim() !== ""))
    ? undefined
    : "empty";
}

/**
 * Keeps history by id, so that a request holds only its system prompt and the new messages.
 *
 * @example
 * const complete = conversation({ maxTurns: 20 })(openai());
 * await complete({ model, messages: [{ role: "user", content: "And then?" }] }, { metadata: { conversation: id } });
 */
export function conversation(options: ConversationOptions = {}): ConversationLayer {
  checkOptions("conversation", options, {
    by: accepts.either(accepts.text, accepts.function),
    ttlMs: accepts.integer(1),
    maxTurns: accepts.integer(1),
    maxTokens: accepts.integer(1),
    summarize: accepts.function,
    perUser: accepts.boolean,
    keepToolResults: accepts.boolean,
    name: accepts.text,
    store: storeWith("open", "read", "swap", "delete", "list"),
  });
  requireName("conversation", options);
  const { by = "conversation", ttlMs = 86_400_000, maxTurns = 100, maxTokens = Number.POSITIVE_INFINITY } = options;
  const { summarize, name = "conversation", store = memoryConversationStore() } = options;
  const { perUser = false, keepToolResults = false } = options;
  const regenerates = Symbol("regenerates");

  const layer = defineLayer("conversation", (next) => async (request, call) => {
    const id = scopeOf(by, request, call);
    if (!id || isAside(by, request, call)) return next(request, call);
    const signal = call?.signal;
    signal?.throwIfAborted();
    const [tenant, user] = [scopeOf("tenant", request, call), scopeOf("user", request, call)];
    if ([id, tenant, user].some((text = "") => text.length > maxIdLength)) {
      throw new LlmError(
        "bad-request",
        `conversation: an id, tenant or user may have at most ${maxIdLength} characters.`,
      );
    }
    const owners = [...(tenant ? [keyOf(tenant, undefined)] : []), ...(user ? [keyOf(tenant, user)] : [])];
    const key = keyOf(tenant, id, perUser ? { user } : undefined);
    const opened = await abortable(openConversation(store, name, key, { ttlMs, owners }), signal);
    const turn = beginTurn(call);
    const { call: beneath, hidden } = withHiddenValues(turn.call);
    for (const [value, type] of opened.seen.hidden ?? []) hidden.types.set(value, type);
    const plan = planTurn(opened.seen, request.messages, call !== undefined && regenerates in call);
    const result = await next({ ...request, messages: plan.messages }, beneath);
    signal?.throwIfAborted();
    const reason = reasonToSkip(result);
    if (reason) notify(call?.onNote, { layer: "conversation", type: "not-stored", reason });
    else {
      const window = { maxTurns, maxTokens, model: request.model };
      const saving = { opened, window, summarize, keepToolResults, hidden, call: beneath };
      await turn.store(() => abortable(saveTurn(plan, result, saving), signal));
    }
    return result;
  });
  const regenerate = (call: Call): Call => ({ ...call, fresh: true, [regenerates]: true }) as Call; // the mark is private
  // It returns the result that it was given, whatever more that holds.
  return Object.assign(layer, archive(store, name, perUser), { regenerate }) as ConversationLayer;
}
