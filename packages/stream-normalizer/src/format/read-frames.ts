import type { StreamEvent } from "@llayer/core";
import { asRecord } from "../reply/fields.js";
import type { FilledSlot, FrameReading, Layout, Slot } from "./frames.js";
import { withValue } from "./paths.js";

/** The `spelling` of a native event. */
export interface FrameSpelling extends Layout {
  readonly name?: string;
  readonly slots?: readonly Slot[];
  /** The data of a frame that is no JSON, such as "[DONE]". */
  readonly sentinel?: string;
  /** The first frame of a reply. */
  readonly isFirst?: boolean;
  /** This event has no frame: it moves on to that slot of the last one. */
  readonly slotAt?: number;
}

/** A frame as events: its remainder, and then the text of each slot, which so has one home. */
export function frameEvents(
  format: string,
  reading: FrameReading,
  frame: Pick<FrameSpelling, "name" | "isFirst">,
): StreamEvent[] {
  const { data, slots = [], isOutput, isEnvelope, name = frame.name, ...layout } = reading;
  let blank: unknown = data;
  for (const { paths, as } of slots)
    for (const path of paths) blank = withValue(blank, path, as === "object" ? {} : "");
  for (const { path } of layout.repeats ?? []) blank = withValue(blank, path, "");
  if (layout.replyPath) blank = withValue(blank, layout.replyPath, null);

  const spelling = { ...layout, ...frame, name, slots: slots.map(placeOf) } satisfies FrameSpelling;
  const whole = { format, [isEnvelope ? "settings" : "fields"]: asRecord(blank), spelling };
  if (slots.length === 0) return [{ type: "native", native: whole, ...(isOutput && { isOutput }) }];
  return slots.flatMap((slot, slotAt): StreamEvent[] => {
    const { kind, key, text, channel = "data", isLast } = slot;
    const native = slotAt === 0 ? whole : { format, spelling: { slotAt } };
    if (kind === "side") {
      return [{ type: "native", native, isOutput: isOutput || text !== "", fragment: { key, channel, text, isLast } }];
    }
    const event: StreamEvent =
      kind === "call"
        ? { type: "tool-call-delta", id: key, name: slot.name ?? "", arguments: text }
        : { type: kind, text };
    return [{ type: "native", native }, event];
  });
}

function placeOf({ text, name, channel, isLast, ...slot }: FilledSlot): Slot {
  return slot;
}
