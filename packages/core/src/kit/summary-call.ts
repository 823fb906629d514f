import type { Call } from "../call.js";
import { aside } from "./aside.js";
import { extend } from "./extend.js";
import { withHiddenValuesOf } from "./hidden-values.js";

/** A call's place under a limit on concurrency. */
interface HeldSlot {
  readonly limit: object;
  isHeld: boolean;
}

// Registered symbols, so that duplicate copies of core read each other's marks.
const slotsKey = Symbol.for("llayer.heldSlots");
const summaryKey = Symbol.for("llayer.summary");

type MarkedCall = Call & {
  readonly [slotsKey]?: readonly HeldSlot[];
  /** The slots of the call that waits for the summary. */
  readonly [summaryKey]?: readonly HeldSlot[];
};

/** The call for a summariser, which may go through the very stack that waits for it. */
export function summaryCall(call: MarkedCall | undefined): Call {
  const { conversation: _id, ...metadata } = call?.metadata ?? {};
  const own: MarkedCall = {
    signal: call?.signal,
    onNote: call?.onNote,
    metadata,
    [summaryKey]: call?.[slotsKey] ?? [],
  };
  return aside(withHiddenValuesOf(call, own));
}

export function isSummaryCall(call: MarkedCall | undefined): boolean {
  return call?.[summaryKey] !== undefined;
}

export function withSlot(call: MarkedCall | undefined, slot: HeldSlot): Call {
  return extend(call, { [slotsKey]: [...(call?.[slotsKey] ?? []), slot] });
}

/** Whether a summary can run in the slot of the call that waits for it. In a queue it might wait for that very slot. */
export function canBorrowSlot(call: MarkedCall | undefined, limit: object): boolean {
  return call?.[summaryKey]?.some((slot) => slot.limit === limit && slot.isHeld) ?? false;
}
