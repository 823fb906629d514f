import { type Call, type Fact, type FactStore, LlmError, type Message, type StoredFact } from "@llayer/core";
import { abortable, cosine, notify, sha256, type Totals } from "@llayer/core/kit";
import { type Spend, trackSpend } from "../spend.js";
import type { LongTermMemoryOptions } from "./options.js";
import { extractFacts } from "./questions.js";
import { reconcile } from "./reconcile.js";
import type { Work } from "./work-in-flight.js";
import { write } from "./write.js";

export interface RecalledFact extends Fact {
  /** Cosine similarity to the query. */
  readonly similarity: number;
}

/** `usage` and `cost` are those of `model`. */
export interface Learned extends Totals {
  readonly added: readonly Fact[];
  /** Facts that were deleted, because a later one contradicts or repeats them. */
  readonly replaced: readonly Fact[];
}

/** What the layer and its methods do to one owner's facts. */
export interface Keeper {
  read(owner: string, call: Call): Promise<readonly StoredFact[]>;
  recall(query: string, work: Work): Promise<RecalledFact[]>;
  remember(text: string, work: Work): Promise<Fact>;
  learn(messages: readonly Message[], at: number, work: Work): Promise<Learned>;
}

const version = 1;
// Embedding models refuse long input, and a message's question is most often at one of its ends.
const queryEndChars = 2_000;
const maxWriteAttempts = 5;

export function keeperOf(options: LongTermMemoryOptions, store: FactStore, name: string): Keeper {
  const { model, limit = 5, threshold = 0.3, maxFacts = 500, maxFactChars = 2_000 } = options;

  async function embed(text: string, { onEvent, restartable, onCached, ...call }: Call): Promise<number[]> {
    const vector = Array.from((await options.embed(text, call)) ?? []);
    call.signal?.throwIfAborted();
    if (vector.length > 0 && vector.every(Number.isFinite)) return vector;
    throw new TypeError('longTermMemory: "embed" must give a non-empty list of finite numbers.');
  }

  async function read(owner: string, call: Call): Promise<readonly StoredFact[]> {
    const facts = await abortable(store.list(name, owner), call.signal);
    const foreign = facts.find((fact) => fact.version !== version);
    if (!foreign) return facts;
    throw new RangeError(`longTermMemory: a fact is in format ${foreign.version}, but this release reads ${version}.`);
  }

  /** Undefined where another process has added a fact meanwhile, which may be one in conflict. */
  async function tryToKeep(
    stated: StoredFact[],
    work: Work,
    spend: Spend,
  ): Promise<Omit<Learned, keyof Totals> | undefined> {
    const { owner, call } = work;
    const stored = model && (await read(owner, call));
    const wanted = stated.filter(({ id }) => !work.forgotten.has(id));
    const isCompared = model && stored && !work.isErased();
    const { add, replaced } = isCompared
      ? await reconcile(stored, wanted, { model, call, spend })
      : { add: wanted, replaced: [] };
    const outcome = await write(store, name, work, {
      seen: stored?.map(idOf),
      add,
      remove: replaced.map(idOf),
      maxFacts,
    });
    if (outcome === "done") return { added: add.map(plain), replaced: replaced.map(plain) };
    if (outcome === "changed") return undefined;
    if (outcome === "full") {
      const message = `longTermMemory: this user may have ${maxFacts} facts. Forget one, or raise "maxFacts".`;
      throw new LlmError("throttled", message, { code: "max-facts" });
    }
    notify(call.onNote, { layer: "longTermMemory", type: "not-kept", reason: "erased" });
    return { added: [], replaced: [] };
  }

  async function keep(facts: readonly Fact[], work: Work, spend: Spend): Promise<Omit<Learned, keyof Totals>> {
    const stated: StoredFact[] = [];
    for (const fact of new Map(facts.map((each) => [each.id, each])).values()) {
      if (!work.isErased()) stated.push({ version, ...fact, vector: await embed(fact.text, work.call) });
    }
    return work.inOrder(async () => {
      for (let attempt = 0; attempt < maxWriteAttempts; attempt++) {
        const kept = await tryToKeep(stated, work, spend);
        if (kept) return kept;
      }
      const message = `longTermMemory: other processes changed this user's facts ${maxWriteAttempts} times meanwhile. Try again.`;
      throw new LlmError("throttled", message, { code: "contended" });
    });
  }

  return {
    read,
    async recall(query, work) {
      const facts = await read(work.owner, work.call);
      if (facts.length === 0 || query.trim() === "") return [];
      const vector = await embed(endsOf(query), work.call);
      return facts
        .filter(({ id }) => !work.isErased() && !work.forgotten.has(id))
        .map((fact) => ({ ...plain(fact), similarity: cosine(fact.vector, vector) }))
        .filter(({ similarity }) => similarity >= threshold)
        .sort((a, b) => b.similarity - a.similarity || b.createdAt - a.createdAt)
        .slice(0, limit);
    },
    async remember(given, work) {
      const text = typeof given === "string" ? given.trim() : "";
      if (text === "" || text.length > maxFactChars) {
        const size = `1 to ${maxFactChars} characters ("maxFactChars"), but this has ${text.length}`;
        throw new LlmError("bad-request", `longTermMemory: a fact must be text of ${size}.`);
      }
      const fact = factOf(text, work.owner, Date.now());
      if (store.open) await work.epoch();
      await keep([fact], work, trackSpend());
      return fact;
    },
    async learn(messages, at, work) {
      if (!model)
        throw new TypeError('longTermMemory: "learn" needs the option "model", which reads the conversation.');
      const spend = trackSpend();
      await work.epoch();
      const texts = work.isErased()
        ? []
        : await extractFacts(messages, at, maxFactChars, { model, call: work.call, spend });
      const facts = texts.map((text) => factOf(text, work.owner, at));
      const kept = facts.length > 0 ? await keep(facts, work, spend) : { added: [], replaced: [] };
      return { ...kept, ...spend.totals() };
    },
  };
}

function factOf(text: string, owner: string, createdAt: number): Fact {
  return { id: sha256(JSON.stringify([owner, text.normalize()])).slice(0, 24), text, createdAt };
}

export function plain({ id, text, createdAt }: Fact): Fact {
  return { id, text, createdAt };
}

function idOf({ id }: Fact): string {
  return id;
}

function endsOf(query: string): string {
  if (query.length <= 2 * queryEndChars) return query;
  return `${query.slice(0, queryEndChars)}\n${query.slice(-queryEndChars)}`.replace(/\p{Surrogate}/gu, "");
}
