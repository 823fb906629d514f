import type { ConversationLayer } from "@llayer/context";
import { type Complete, defineLayer } from "@llayer/core";
import type { BudgetLayer } from "@llayer/cost";
import type { SimulatedStack, World } from "@llayer/testing";
import { composed } from "./composed.js";
import { configured } from "./configured.js";
import { settingsOf } from "./settings.js";
import { underClient } from "./under-client.js";

export interface Built {
  readonly complete: Complete;
  readonly conversation: ConversationLayer | undefined;
  readonly budget: BudgetLayer | undefined;
  /** The provider's rate limit may have moved above a layer that asks again, where it counts calls and not attempts. */
  readonly isRearranged?: boolean;
}

export const maxProcesses = 3;

/** Gives the conversation's id a second name, for a `by` of one's own. */
const threads = defineLayer("threads", (next) => (request, call) => {
  const thread = call?.metadata?.conversation;
  return next(request, thread ? { ...call, metadata: { ...call.metadata, thread } } : call);
});

/** The stack that a seed picks, with what it promises. */
export function randomStack(world: World): SimulatedStack {
  const isUnderClient = world.pick("wrapFetch", [false, false, false, false, false, false, false, true]);
  const settings = settingsOf(world, isUnderClient ? undefined : (request, call) => complete(request, call));
  const build = world.pick("built by", ["stack", "compose"]) === "stack" ? configured : composed;
  const { complete, conversation, budget, isRearranged } = isUnderClient
    ? underClient(world, (ownHost) =>
        build(world, { ...settings, providers: [ownHost, ...settings.providers.slice(1)] }),
      )
    : build(world, settings);
  const { keepsUsersApart } = settings.promises;
  return {
    ...settings.promises,
    restarts: !isUnderClient,
    limits: settings.promises.limits?.map((limit) => (isRearranged ? { ...limit, provider: undefined } : limit)),
    complete: settings.conversation && "by" in settings.conversation ? threads(complete) : complete,
    history:
      conversation && ((id, owner) => conversation.history(id, keepsUsersApart ? owner : { tenant: owner.tenant })),
    async leftovers() {
      const balances = await Promise.all(
        ["ada", "bo", "cy"].map((user) => budget?.status({ metadata: { user } }) ?? []),
      );
      return balances.flat().flatMap(({ reserved }) => (reserved > 0 ? [`a reservation of $${reserved}`] : []));
    },
  };
}
