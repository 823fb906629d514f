import type { Call, ChatRequest, Completion } from "@llayer/core";
import { overhead, recent } from "./recent.js";
import type { Numbering } from "./stand-ins.js";

/** What the provider has been told so far in a conversation that it keeps. */
interface Thread extends Numbering {
  /** The type of each value. */
  readonly types: ReadonlyMap<string, string>;
}

/** A request that goes on from a stored reply holds no history, yet the model still uses that history's placeholders. */
interface Threads {
  before(request: ChatRequest, call: Call | undefined): Thread | undefined;
  keep(request: ChatRequest, call: Call | undefined, reply: Completion, thread: Thread): void;
}

export function rememberThreads(ttlMs: number): Threads {
  const threads = recent<Thread | "shared">(ttlMs);
  const keyOf = (id: string, call: Call | undefined): string =>
    JSON.stringify([call?.origin?.scope, call?.metadata?.tenant, call?.metadata?.user, id]);

  return {
    before({ native }, call) {
      const after = native?.thread?.after;
      if (after === undefined || after === null) return undefined;
      const known = threads.get(keyOf(after, call));
      // Numbers that the thread may already use must not come to stand for other values.
      const unknown = { values: new Map(), types: new Map(), lastNumber: 1_000 * Math.ceil(Math.random() * 99_999) };
      return known === undefined || known === "shared" ? unknown : known;
    },
    keep({ native }, call, reply, thread) {
      const id = native?.thread?.name ?? reply.id;
      if (!native?.thread || id === undefined) return;
      const key = keyOf(id, call);
      const other = native.thread.name === undefined ? threads.get(key) : undefined;
      // A cache beneath gives one reply, and so one id, to callers whose values differ.
      const isShared = other !== undefined && (other === "shared" || !isSame(other.values, thread.values));
      const size = [...thread.values.values()].reduce(
        (sum, value) => sum + value.length + overhead,
        key.length + overhead,
      );
      threads.set(key, isShared ? "shared" : thread, size);
    },
  };
}

function isSame(one: ReadonlyMap<string, string>, other: ReadonlyMap<string, string>): boolean {
  return one.size === other.size && [...one].every(([placeholder, value]) => other.get(placeholder) === value);
}
