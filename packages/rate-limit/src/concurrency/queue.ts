export interface Ranked {
  readonly priority: number;
  readonly arrival: number;
}

export function outranks(a: Ranked, b: Ranked): boolean {
  return a.priority === b.priority ? a.arrival < b.arrival : a.priority > b.priority;
}

/** Ordered by priority and then arrival. Both ends are read in O(1); adding and removing any item take O(log n). */
export interface Queue<Item> {
  size(): number;
  first(): Item | undefined;
  last(): Item | undefined;
  add(item: Item): void;
  /** Whether it was there. */
  remove(item: Item): boolean;
}

export function rankedQueue<Item extends Ranked>(): Queue<Item> {
  const front = heap<Item>(outranks);
  const back = heap<Item>((a, b) => outranks(b, a));
  return {
    size: front.size,
    first: front.first,
    last: back.first,
    add(item) {
      front.add(item);
      back.add(item);
    },
    remove: (item) => front.remove(item) && back.remove(item),
  };
}

/** A binary heap that knows where each item is, so that one can leave from the middle. */
function heap<Item>(precedes: (a: Item, b: Item) => boolean): Omit<Queue<Item>, "last"> {
  const items: Item[] = [];
  const places = new Map<Item, number>();
  const at = (place: number): Item => items[place] as Item; // asked only within bounds

  function put(item: Item, place: number): void {
    items[place] = item;
    places.set(item, place);
  }

  function settle(item: Item, start: number): void {
    let place = start;
    for (let parent = (place - 1) >> 1; place > 0 && precedes(item, at(parent)); parent = (place - 1) >> 1) {
      put(at(parent), place);
      place = parent;
    }
    for (let child = 2 * place + 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && precedes(at(child + 1), at(child))) child++;
      if (!precedes(at(child), item)) break;
      put(at(child), place);
      place = child;
    }
    put(item, place);
  }

  return {
    size: () => items.length,
    first: () => items[0],
    add: (item) => settle(item, items.length),
    remove(item) {
      const place = places.get(item);
      if (place === undefined) return false;
      places.delete(item);
      const moved = items.pop();
      if (moved !== undefined && moved !== item) settle(moved, place);
      return true;
    },
  };
}
