import type { FactChange, FactStore } from "@llayer/core";
import type { Work } from "./work-in-flight.js";

type Change = Omit<FactChange, "epoch">;
type Outcome = Awaited<ReturnType<Required<FactStore>["swap"]>>;

/** Makes a change, unless the owner has been erased since the work began. */
export async function write(store: FactStore, name: string, work: Work, wanted: Change): Promise<Outcome> {
  const epoch = await work.epoch();
  work.call.signal?.throwIfAborted();
  if (work.isErased()) return "erased";
  const change = { ...wanted, add: wanted.add.filter(({ id }) => !work.forgotten.has(id)) };
  if (store.swap && epoch !== undefined) return store.swap(name, work.owner, { ...change, epoch });
  return writeSingly(store, name, work, change);
}

/** For a store with no `swap`. It adds before it deletes, so a failure half way loses nothing. */
async function writeSingly(store: FactStore, name: string, work: Work, change: Change): Promise<Outcome> {
  const { seen, add, remove, maxFacts } = change;
  const { owner } = work;
  const size = seen && new Set([...seen, ...add.map(({ id }) => id)]).size - remove.length;
  if (size !== undefined && size > Math.max(maxFacts, seen?.length ?? 0)) return "full";
  for (const fact of add) {
    try {
      if (!(await store.put(name, owner, fact, (size ?? maxFacts) + remove.length))) return "full";
    } finally {
      // The deletion may have overtaken this write on its way to the store.
      if (work.isErased() || work.forgotten.has(fact.id)) await store.delete(name, owner, fact.id);
    }
    if (work.isErased()) return "erased";
  }
  for (const id of remove) await store.delete(name, owner, id);
  return "done";
}
