import { asNumber, asRecord } from "@llayer/stream-normalizer";

type Fields = Readonly<Record<string, unknown>>;

interface ItemIndex {
  ofEvent(event: Fields): number;
  /** For an item of the final list, where it is at `position`. */
  ofItem(item: Fields, position: number): number;
}

/** Tells which output item an event is about: by `output_index`, or on hosts that send none, by the item's ids. */
export function itemIndex(): ItemIndex {
  const byId = new Map<unknown, number>();
  let count = 0;
  let latest = 0;

  // A call's own id comes first, since some hosts give every item the same `id`.
  const idsOf = (item: Fields): unknown[] => [item.call_id, item.id].filter(Boolean);
  const find = (ids: readonly unknown[]): number | undefined => ids.map((id) => byId.get(id)).find(Number.isInteger);

  return {
    ofEvent(event) {
      const given = asNumber(event.output_index);
      if (given !== undefined && event.item === undefined) return given;
      const ids = event.item_id ? [event.item_id] : idsOf(asRecord(event.item));
      const isNew = event.type === "response.output_item.added";
      const unlisted = event.item !== undefined && ids.length > 0 ? count : latest;
      latest = given ?? (isNew ? count : (find(ids) ?? unlisted));
      count = Math.max(count, latest + 1);
      for (const id of ids) byId.set(id, latest);
      return latest;
    },
    ofItem: (item, position) => find(idsOf(item)) ?? position,
  };
}
