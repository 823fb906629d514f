import type { Call, Complete } from "../call.js";
import { liesBeneath } from "./beneath.js";
import { extend } from "./extend.js";
import { isDegraded } from "./last-resort.js";

type Save = () => Promise<void>;

// A registered symbol, so that duplicate copies of core read each other's marks.
const holdKey = Symbol.for("llayer.heldTurn");

type HoldingCall = Call & { readonly [holdKey]?: { save?: Save } | undefined };

/**
 * For a layer that may reject a reply or ask again. A `conversation` beneath it stores only its last attempt, and only
 * once the layer has answered. `answer` is the layer's function around `next`.
 *
 * @example
 * defineLayer("picky", (next) => storingAccepted(next, (request, call) => askUntilGood(next, request, call)));
 */
export function storingAccepted<Req, Res>(
  next: Parameters<typeof liesBeneath>[0],
  answer: Complete<Req, Res>,
): Complete<Req, Res> {
  // The calls of a loop's tools are not attempts at this turn.
  if (!liesBeneath(next, ["conversation"], ["toolLoop"])) return answer;
  return async (request, given) => {
    const { call, store } = beginTurn(given);
    const hold: { save?: Save } = {};
    const result = await answer(request, extend(call, { [holdKey]: hold }));
    if (hold.save && !isDegraded(result)) await store(hold.save);
    return result;
  };
}

/** Begins an attempt at a turn. `store` saves it at once, or hands it to the layer above that is to accept it. */
export function beginTurn(call: HoldingCall | undefined): { call: Call | undefined; store(save: Save): Promise<void> } {
  const hold = call?.[holdKey];
  if (!hold) return { call, store: (save) => save() };
  hold.save = undefined;
  const beneath: HoldingCall = { ...call, [holdKey]: undefined };
  return {
    call: beneath,
    async store(save) {
      hold.save = save;
    },
  };
}
