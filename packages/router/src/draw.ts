interface Weighted {
  readonly name: string;
  readonly weight: number;
}

/**
 * Orders targets so that each comes first in proportion to its weight. With a key this is rendezvous hashing: the order
 * depends on the key, names and weights alone, and losing a target moves only its own keys.
 */
export function drawOrder<T extends Weighted>(targets: readonly T[], key: string | undefined): T[] {
  const seed = key === undefined ? undefined : hash(key, 0x811c9dc5);
  return sortedBy(targets, ({ name, weight }) => {
    const chance = seed === undefined ? Math.random() : (hash(name, seed) + 0.5) / 2 ** 32;
    return -Math.log(chance) / weight;
  });
}

/** Lowest first. Ties keep their order. */
export function sortedBy<T>(items: readonly T[], rankOf: (item: T) => number): T[] {
  return items
    .map((item) => ({ item, rank: rankOf(item) }))
    .sort((one, other) => (one.rank === other.rank ? 0 : one.rank - other.rank))
    .map(({ item }) => item);
}

/** FNV-1a with MurmurHash3's finaliser. Changing it would move every user to a cold prompt cache. */
function hash(text: string, seed: number): number {
  let state = seed;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
  return (state ^ (state >>> 16)) >>> 0;
}
