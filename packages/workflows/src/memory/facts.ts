import type { Call, Fact, FactStore, Message } from "@llayer/core";
import { abortable, accepts, checkOptions, scopeOf, sha256 } from "@llayer/core/kit";
import { type Keeper, type Learned, plain, type RecalledFact } from "./keeper.js";
import type { WorkInFlight } from "./work-in-flight.js";

/** Each method acts for the user and tenant in `call.metadata`, and rejects where there is no user. */
export interface Facts {
  /** Keeps a fact. The same text is kept once. With `model`, it replaces the facts that it contradicts. */
  remember(text: string, call: Call): Promise<Fact>;
  /** The facts most like the query, best first. */
  recall(query: string, call: Call): Promise<RecalledFact[]>;
  /** All the user's facts, oldest first. */
  list(call: Call): Promise<Fact[]>;
  /** Deletes one fact, and says whether the user had it. */
  forget(id: string, call: Call): Promise<boolean>;
  /** Deletes all the user's facts, and says how many there were. Work in flight brings none back. */
  erase(call: Call): Promise<number>;
}

/** A type of its own, so that a `LongTermMemory` written by hand needs none of these. */
export interface LearningFacts extends Facts {
  /**
   * Has `model` draw facts from a conversation, and keeps them in place of those that they contradict. `at` is when it
   * took place, in milliseconds since 1970. Default: now.
   */
  learn(messages: readonly Message[], call: Call, options?: { readonly at?: number }): Promise<Learned>;
}

interface Memory {
  readonly by: string;
  readonly name: string;
  readonly store: FactStore;
  readonly keeper: Keeper;
  readonly inFlight: WorkInFlight;
}

const endOfYear9999 = Date.UTC(10_000, 0) - 1;

export function ownerOf(by: string, call: Call | undefined): string | undefined {
  const user = scopeOf(by, undefined, call);
  return user ? sha256(JSON.stringify([scopeOf("tenant", undefined, call) ?? null, user])) : undefined;
}

export function factsOf({ by, name, store, keeper, inFlight }: Memory): LearningFacts {
  function requireOwner(call: Call | undefined): string {
    call?.signal?.throwIfAborted();
    const owner = ownerOf(by, call);
    if (owner) return owner;
    throw new TypeError(`longTermMemory: the call names no user. Pass { metadata: { ${by}: "..." } }.`);
  }

  return {
    remember: async (text, call) => inFlight.run(requireOwner(call), call, (work) => keeper.remember(text, work)),
    async learn(messages, call, options = {}) {
      checkOptions("longTermMemory.learn", { messages }, { messages: accepts.required(accepts.list(accepts.object)) });
      checkOptions("longTermMemory.learn", options, { at: accepts.number(0, endOfYear9999) });
      const { at = Date.now() } = options;
      return inFlight.run(requireOwner(call), call, (work) => keeper.learn(messages, at, work));
    },
    recall: async (query, call) => inFlight.run(requireOwner(call), call, (work) => keeper.recall(query, work)),
    list: async (call) =>
      (await keeper.read(requireOwner(call), call)).map(plain).sort((a, b) => a.createdAt - b.createdAt),
    async forget(id, call) {
      const owner = requireOwner(call);
      inFlight.forgot(owner, id);
      return abortable(store.delete(name, owner, id), call.signal);
    },
    async erase(call) {
      const owner = requireOwner(call);
      inFlight.erased(owner);
      return abortable(store.clear(name, owner), call.signal);
    },
  };
}
