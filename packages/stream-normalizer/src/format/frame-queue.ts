import { isRecord } from "@llayer/core/kit";
import { parseIfJson } from "../reply/exact-json.js";
import { asRecord } from "../reply/fields.js";
import type { Frame, Slot, StreamRules } from "./frames.js";
import { type Fields, type Path, valueAt, withValue } from "./paths.js";
import type { FrameSpelling } from "./read-frames.js";
import type { StreamedCall } from "./streamed-calls.js";

/** A frame on its way to the client, and the text that the layers have given for each of its slots. */
export interface Waiting {
  readonly data: Fields | string;
  readonly layout: FrameSpelling;
  readonly texts: string[];
  /** Which reply of a workflow it belongs to. Each numbers its blocks from zero. */
  readonly reply: number;
  /** We made it, so later frames are numbered one higher. */
  readonly isAdded?: boolean;
  /** No more text will be put into it. */
  isFull: boolean;
  /** How many blocks had closed when it left. */
  sentAt?: number;
}

/** A frame with its slots and repeats written. `undefined` where nothing is left of it. */
export function filled(
  { data, layout, texts }: Waiting,
  calls: ReadonlyMap<string, StreamedCall>,
  totals: ReadonlyMap<string, string>,
): Fields | undefined {
  if (layout.isSpare && texts.every((text) => text === "")) return undefined;
  let frame: unknown = data;
  const dropped: Path[] = [];
  for (const [at, { kind, key, paths, as, namePath, ownerPath }] of (layout.slots ?? []).entries()) {
    const call = kind === "call" ? calls.get(key) : undefined;
    if (call?.state === "dropped") {
      if (!ownerPath) return undefined;
      dropped.unshift(ownerPath);
    }
    const value = as === "object" ? (parseIfJson(call?.json ?? "") ?? {}) : (texts[at] ?? "");
    for (const path of paths) frame = withValue(frame, path, value);
    if (namePath && call?.name) frame = withValue(frame, namePath, call.name);
  }
  for (const { key, path } of layout.repeats ?? []) frame = withValue(frame, path, totals.get(key) ?? "");
  for (const path of dropped) frame = withoutItem(frame, path);
  return asRecord(frame);
}

function withoutItem(frame: unknown, path: Path): unknown {
  const list = valueAt(frame, path.slice(0, -1));
  const rest = Array.isArray(list) ? list.filter((_, at) => at !== path.at(-1)) : undefined;
  return withValue(frame, path.slice(0, -1), rest);
}

/** A frame for more text of a slot whose own frame has left: only its address, and that slot. */
export function sequel({ data, layout, reply }: Waiting, slot: Slot, addressKeys: ReadonlySet<string>): Waiting {
  const paths = slot.paths.map((path) => path.map((step) => (typeof step === "number" ? 0 : step)));
  const slots = [{ kind: slot.kind, key: slot.key, as: slot.as, paths }];
  const pruned = asRecord(along(data, slot.paths, addressKeys));
  return { data: pruned, layout: { name: layout.name, slots }, texts: [""], reply, isAdded: true, isFull: true };
}

function along(value: unknown, paths: readonly Path[], addressKeys: ReadonlySet<string>): unknown {
  const steps = [...new Set(paths.flatMap((path) => path.slice(0, 1)))];
  const inner = steps.map((step): [string | number, unknown] => {
    const rests = paths.filter((path) => path[0] === step).map((path) => path.slice(1));
    return [step, along(valueAt(value, [step]), rests, addressKeys)];
  });
  if (!isRecord(value)) return inner.length === 0 ? "" : [inner[0]?.[1]];
  return Object.fromEntries([...Object.entries(value).filter(([name]) => addressKeys.has(name)), ...inner]);
}

/** Keeps blocks and frames numbered without a gap or a repeat, once one has been left out or added. */
export function numbering({ blockKey, sequenceKey }: StreamRules): {
  isLeftOut(waiting: Waiting): boolean;
  leaveOut(waiting: Waiting): void;
  number(waiting: Waiting, data: Fields): Frame;
} {
  const numbers = new Map<string, number>();
  const leftOut = new Set<string>();
  let nextBlock = 0;
  let nextFrame = 0;
  let isExact = true;

  function blockOf({ data, reply }: Waiting): string | undefined {
    const index = blockKey === undefined ? undefined : asRecord(data)[blockKey];
    return typeof index === "number" ? `${reply} ${index}` : undefined;
  }

  return {
    isLeftOut: (waiting) => leftOut.has(blockOf(waiting) ?? ""),
    leaveOut(waiting) {
      const block = blockOf(waiting);
      if (block !== undefined) leftOut.add(block);
      isExact = false;
    },
    number(waiting, given) {
      isExact &&= !waiting.isAdded && waiting.reply === 0;
      let data = given;
      const block = blockOf(waiting);
      if (blockKey !== undefined && block !== undefined) {
        const index = numbers.get(block) ?? (leftOut.size + waiting.reply > 0 ? nextBlock : Number(data[blockKey]));
        numbers.set(block, index);
        nextBlock = Math.max(nextBlock, index + 1);
        if (index !== data[blockKey]) data = { ...data, [blockKey]: index };
      }
      const sequence = sequenceKey === undefined ? undefined : data[sequenceKey];
      if (sequenceKey !== undefined && typeof sequence === "number") {
        if (isExact) nextFrame = sequence;
        else data = { ...data, [sequenceKey]: nextFrame };
        nextFrame++;
      }
      return { name: waiting.layout.name, data };
    },
  };
}
