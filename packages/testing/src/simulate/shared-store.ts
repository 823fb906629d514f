import { sleep } from "@llayer/core/kit";
import { type Clock, nobody } from "./clock.js";
import type { Journal } from "./journal.js";
import type { Scenario } from "./scenario.js";

const roundTripMs = 2;
const slowTripMs = 400;

/**
 * One process's connection to a store across a network. The store keeps its own time, takes a connection's operations
 * in order, and suffers the scenario's faults.
 */
export function connectTo<Store extends object>(
  store: Store,
  scenario: Scenario,
  clock: Clock,
  journal: Journal,
): Store {
  let freeAt = 0;

  async function operate(work: () => unknown): Promise<unknown> {
    const sentAt = clock.now();
    const fault = scenario.storeFaults.find(({ fromMs, toMs }) => fromMs <= sentAt && sentAt < toMs)?.type;
    freeAt = Math.max(freeAt, sentAt + (fault === "slow" ? slowTripMs : roundTripMs));
    if (fault || freeAt > sentAt + roundTripMs) journal.storeTroubles.push(sentAt);
    await sleep(freeAt - sentAt);
    if (fault === "down") throw new Error("The store is down.");
    const answer = await clock.actAs(nobody, work);
    if (fault === "loses replies") throw new Error("The store's reply was lost.");
    return answer;
  }

  return new Proxy(store, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => operate(() => Reflect.apply(member, target, args));
    },
  });
}
