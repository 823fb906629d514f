import { type Call, LlmError } from "@llayer/core";
import { abortable, cosine, scopeOf, sha256 } from "@llayer/core/kit";
import type { LongTermMemoryOptions } from "./options.js";
import { type Fact, memoryFactStore, type StoredFact } from "./store.js";

export interface RecalledFact extends Fact {
  /** Cosine similarity to the query. */
  readonly similarity: number;
}

/** Each method acts for the user and tenant in `call.metadata`, and rejects where there is no user. */
export interface Facts {
  /** Keeps a fact. The same text is kept once. */
  remember(text: string, call: Call): Promise<Fact>;
  /** The facts most like the query, best first. */
  recall(query: string, call: Call): Promise<RecalledFact[]>;
  /** All the user's facts, oldest first. */
  list(call: Call): Promise<Fact[]>;
  /** Deletes one fact, and says whether the user had it. */
  forget(id: string, call: Call): Promise<boolean>;
  /** Deletes all the user's facts, and says how many there were. */
  erase(call: Call): Promise<number>;
}

const version = 1;
// Embedding models refuse long input, and a message's question is most often at one of its ends.
const queryEndChars = 2_000;

export function ownerOf(by: string, call: Call | undefined): string | undefined {
  const user = scopeOf(by, undefined, call);
  return user ? sha256(JSON.stringify([scopeOf("tenant", undefined, call) ?? null, user])) : undefined;
}

export function factsOf(options: LongTermMemoryOptions & { readonly by: string }): Facts {
  const { by, limit = 5, threshold = 0.3, maxFacts = 500, maxFactChars = 2_000 } = options;
  const { name = "default", store = memoryFactStore() } = options;

  function requireOwner(call: Call | undefined): string {
    call?.signal?.throwIfAborted();
    const owner = ownerOf(by, call);
    if (owner) return owner;
    throw new TypeError(`longTermMemory: the call names no user. Pass { metadata: { ${by}: "..." } }.`);
  }

  async function embed(text: string, { onEvent, restartable, onCached, ...call }: Call): Promise<number[]> {
    const vector = Array.from((await options.embed(text, call)) ?? []);
    call.signal?.throwIfAborted();
    if (vector.length > 0 && vector.every(Number.isFinite)) return vector;
    throw new TypeError('longTermMemory: "embed" must give a non-empty list of finite numbers.');
  }

  async function read(call: Call): Promise<readonly StoredFact[]> {
    const facts = await abortable(store.list(name, requireOwner(call)), call.signal);
    const foreign = facts.find((fact) => fact.version !== version);
    if (!foreign) return facts;
    throw new RangeError(`longTermMemory: a fact is in format ${foreign.version}, but this release reads ${version}.`);
  }

  return {
    async remember(given, call) {
      const owner = requireOwner(call);
      const text = typeof given === "string" ? given.trim() : "";
      if (text === "" || text.length > maxFactChars) {
        const size = `1 to ${maxFactChars} characters ("maxFactChars"), but this has ${text.length}`;
        throw new LlmError("bad-request", `longTermMemory: a fact must be text of ${size}.`);
      }
      const id = sha256(JSON.stringify([owner, text.normalize()])).slice(0, 24);
      const fact = { version, id, text, createdAt: Date.now(), vector: await embed(text, call) };
      if (await abortable(store.put(name, owner, fact, maxFacts), call.signal)) return plain(fact);
      const message = `longTermMemory: this user has ${maxFacts} facts. Forget one, or raise "maxFacts".`;
      throw new LlmError("throttled", message, { code: "max-facts" });
    },
    async recall(query, call) {
      const facts = await read(call);
      if (facts.length === 0 || query.trim() === "") return [];
      const vector = await embed(endsOf(query), call);
      return facts
        .map((fact) => ({ ...plain(fact), similarity: cosine(fact.vector, vector) }))
        .filter(({ similarity }) => similarity >= threshold)
        .sort((a, b) => b.similarity - a.similarity || b.createdAt - a.createdAt)
        .slice(0, limit);
    },
    list: async (call) => (await read(call)).map(plain).sort((a, b) => a.createdAt - b.createdAt),
    forget: async (id, call) => abortable(store.delete(name, requireOwner(call), id), call.signal),
    erase: async (call) => abortable(store.clear(name, requireOwner(call)), call.signal),
  };
}

function plain({ id, text, createdAt }: StoredFact): Fact {
  return { id, text, createdAt };
}

function endsOf(query: string): string {
  if (query.length <= 2 * queryEndChars) return query;
  return `${query.slice(0, queryEndChars)}\n${query.slice(-queryEndChars)}`.replace(/\p{Surrogate}/gu, "");
}
