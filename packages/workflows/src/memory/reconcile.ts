import type { StoredFact } from "@llayer/core";
import { cosine } from "@llayer/core/kit";
import { type Asking, findConflicts } from "./questions.js";

const maxCompared = 50;

/** Which of the `stated` facts to add, and which of the `stored` ones they replace. Of two in conflict the later stays. */
export async function reconcile(
  stored: readonly StoredFact[],
  stated: readonly StoredFact[],
  asking: Asking,
): Promise<{ add: StoredFact[]; replaced: StoredFact[] }> {
  const fresh = stated.filter(({ id, createdAt }) => !stored.some((old) => old.id === id && old.createdAt > createdAt));
  if (fresh.length === 0) return { add: [], replaced: [] };
  const others = stored.filter((old) => !fresh.some(({ id }) => id === old.id));
  const known = nearest(others, fresh);
  const all = [...known, ...fresh];
  const timeAt = (place: number): number => all[place]?.createdAt ?? 0;
  const earlier = (a: number, b: number): number => ((timeAt(a) - timeAt(b) || a - b) < 0 ? a : b);
  const outdated = new Set((await findConflicts(known, fresh, asking)).map(([a, b]) => all[earlier(a, b)]));
  return { add: fresh.filter((fact) => !outdated.has(fact)), replaced: known.filter((fact) => outdated.has(fact)) };
}

/** For each fresh fact, the stored ones most like it. No threshold applies: a contradiction need not be similar. */
function nearest(stored: readonly StoredFact[], fresh: readonly StoredFact[]): StoredFact[] {
  const chosen = new Set(
    fresh.flatMap(({ vector }) =>
      stored
        // A fact from an earlier embedding model has another length.
        .map((fact) => ({ fact, similarity: fact.vector.length === vector.length ? cosine(fact.vector, vector) : 0 }))
        .sort((a, b) => b.similarity - a.similarity)
        .slice(0, maxCompared)
        .map(({ fact }) => fact),
    ),
  );
  return [...chosen].sort((a, b) => a.createdAt - b.createdAt);
}
