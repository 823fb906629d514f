import type { Call, FactStore } from "@llayer/core";
import { abortable } from "@llayer/core/kit";

// Embedding and asking a model take seconds, and a user may be erased meanwhile. So work notes, before it begins, which
// erasure it follows, and its write is dropped if another has come. This process keeps that note for any store, and a
// store with `open` keeps it for all processes.

/** All the work on one owner's facts since their last erasure. */
interface Generation {
  isErased: boolean;
  readonly works: Set<Work>;
  lastWrite: Promise<unknown>;
}

/** One turn, or one call of a method. */
export interface Work {
  readonly owner: string;
  /** Facts that were deleted while it ran, which it must not bring back. */
  readonly forgotten: Set<string>;
  isErased(): boolean;
  /** The store's epoch, from when this was first called here or in the turn that it is part of. */
  epoch(): Promise<string | undefined>;
  /** Runs `write` after the owner's earlier writes in this process. */
  inOrder<Result>(write: () => Promise<Result>): Promise<Result>;
  /** The call, marked so that work which is begun with it, such as a tool's, counts as begun with this. */
  readonly call: Call;
}

export interface WorkInFlight {
  run<Result>(owner: string, call: Call, task: (work: Work) => Promise<Result>): Promise<Result>;
  erased(owner: string): void;
  forgot(owner: string, id: string): void;
}

const epochMs = 86_400_000;
const generationsByStore = new WeakMap<FactStore, Map<string, Generation>>();
const enclosingKey = Symbol("enclosing work");

interface Enclosing {
  readonly store: FactStore;
  readonly key: string;
  readonly work: Work;
}
type MarkedCall = Call & { readonly [enclosingKey]?: readonly Enclosing[] };

export function workInFlight(store: FactStore, name: string): WorkInFlight {
  const generations = generationsByStore.get(store) ?? new Map<string, Generation>();
  generationsByStore.set(store, generations);
  const keyOf = (owner: string): string => `${owner}:${name}`;

  function begin(owner: string, call: MarkedCall, generation: Generation): Work {
    const key = keyOf(owner);
    const enclosing = [...(call[enclosingKey] ?? [])];
    const turn = enclosing.find((each) => each.store === store && each.key === key)?.work;
    const open = async (): Promise<string | undefined> => store.open?.(name, owner, crypto.randomUUID(), epochMs);
    const marked: MarkedCall = { ...call, [enclosingKey]: enclosing };
    let epoch: Promise<string | undefined> | undefined;
    const work: Work = {
      owner,
      call: marked,
      forgotten: new Set(),
      isErased: () => generation.isErased || turn?.isErased() === true,
      epoch() {
        epoch ??= turn ? turn.epoch() : open();
        return abortable(epoch, call.signal);
      },
      inOrder(write) {
        const result = generation.lastWrite.then(write);
        generation.lastWrite = result.catch(() => {});
        return abortable(result, call.signal);
      },
    };
    enclosing.push({ store, key, work });
    return work;
  }

  return {
    async run(owner, call, task) {
      const key = keyOf(owner);
      const generation = generations.get(key) ?? { isErased: false, works: new Set(), lastWrite: Promise.resolve() };
      const work = begin(owner, call, generation);
      generations.set(key, generation);
      generation.works.add(work);
      try {
        return await task(work);
      } finally {
        // A write outlives a caller who has aborted, and an erasure must still reach it.
        void generation.lastWrite.then(() => {
          generation.works.delete(work);
          if (generation.works.size === 0 && generations.get(key) === generation) generations.delete(key);
        });
      }
    },
    erased(owner) {
      const generation = generations.get(keyOf(owner));
      if (generation) generation.isErased = true;
      generations.delete(keyOf(owner));
    },
    forgot(owner, id) {
      for (const work of generations.get(keyOf(owner))?.works ?? []) work.forgotten.add(id);
    },
  };
}
