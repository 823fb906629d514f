import type { Call, Complete } from "../call.js";
import type { Message } from "../chat.js";
import { liesBeneath } from "./beneath.js";
import { extend } from "./extend.js";

/**
 * What `pii` has hidden, for the layers above it. They handle a reply in which the values are back, at times without
 * the words that gave them away, so detection alone would miss them the next time.
 */
export interface HiddenValues {
  /** Each value's type. `pii` hides all of these, and adds what it finds. */
  readonly types: Map<string, string>;
  /** Set by `pii`: masks any number of values in one pass. */
  mask?(text: string): string;
  /** Set by `pii`: gives `summarize` the messages as a provider would get them, and restores its text. */
  shield?(messages: readonly Message[], summarize: (hidden: readonly Message[]) => Promise<string>): Promise<string>;
}

// A registered symbol, so that duplicate copies of core read each other's marks.
const hiddenKey = Symbol.for("llayer.hiddenValues");

export function hiddenValuesOf(
  call: (Call & { readonly [hiddenKey]?: HiddenValues }) | undefined,
): HiddenValues | undefined {
  return call?.[hiddenKey];
}

/** The call to pass beneath, in order to learn what is hidden there. All the layers of one call share one record. */
export function withHiddenValues(
  call: Call | undefined,
  hidden: HiddenValues = hiddenValuesOf(call) ?? { types: new Map() },
): { readonly call: Call; readonly hidden: HiddenValues } {
  return { call: extend(call, { [hiddenKey]: hidden }), hidden };
}

/** A text without the hidden values, even where the call ended before it reached `pii`. */
export function maskHidden(hidden: HiddenValues, text: string): string {
  if (hidden.mask) return hidden.mask(text);
  // These are a conversation's, of which it keeps few enough to search for one by one.
  const longestFirst = [...hidden.types].sort(([one], [other]) => other.length - one.length);
  return longestFirst.reduce((masked, [value, type]) => masked.split(value).join(`[${type.toUpperCase()}]`), text);
}

/**
 * For a layer that hands a reply to other models, as to a sub-agent or a judge. Their own `pii` then hides what `pii`
 * beneath this layer hid. `answer` is the layer's function around `next`.
 */
export function sharingHiddenValues<Req, Res>(
  next: Parameters<typeof liesBeneath>[0],
  answer: Complete<Req, Res>,
): Complete<Req, Res> {
  return liesBeneath(next, ["pii"]) ? (request, call) => answer(request, withHiddenValues(call).call) : answer;
}

/** Gives a call of a layer's own what has been hidden in the call that it serves. What it finds is not passed back. */
export function withHiddenValuesOf(served: Call | undefined, own: Call): Call {
  const types = hiddenValuesOf(served)?.types;
  return types ? withHiddenValues(own, { types: new Map(types) }).call : own;
}
