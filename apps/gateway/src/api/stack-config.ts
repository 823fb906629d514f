import type { By, Call } from "@llayer/core";
import { extend } from "@llayer/core/kit";
import type { BudgetAlert } from "@llayer/cost";
import type { Limit } from "@llayer/rate-limit";
import type { StackConfig, StackStores, StackTarget } from "@llayer/stack";
import type { StackSettings } from "../config/schema.js";
import type { ApiKey } from "../db/index.js";
import { userScope } from "./labels.js";
import type { Transport } from "./transport.js";

interface StackWiring {
  readonly stores: StackStores;
  readonly transport: Transport;
  keyOf(call: Call | undefined): ApiKey | undefined;
  onBudgetAlert(alert: BudgetAlert): void;
}

type Targets = NonNullable<StackConfig["targets"]>;

/** The operator's stack, with each key's limits and budget added to its own, and users counted within their tenant. */
export function stackConfig(
  settings: StackSettings,
  { stores, transport, keyOf, onBudgetAlert }: StackWiring,
): StackConfig {
  const { targets, models, rateLimit, budget, concurrency, killSwitch } = settings;
  const sharedLimits = listOf(rateLimit ? rateLimit.limits : []).map(perTenant);
  const sharedBudgets = listOf(budget ? budget.limits : []).map(perTenant);
  const spike = budget ? budget.spike : undefined;

  function connect(target: StackTarget): StackTarget {
    if (typeof target === "string") {
      const [provider, ...model] = target.trim().split("/");
      return connect({ provider, model: model.join("/") } as StackTarget); // the schema has checked the name
    }
    const limits = confined(target);
    return target.provider ? { fetch: transport.fetch, ...target, ...limits } : { ...target, ...limits };
  }
  const connectAll = (given: Targets): Targets =>
    Array.isArray(given) ? given.map(connect) : connect(given as StackTarget); // no list

  return {
    ...settings,
    name: settings.name ?? "gateway",
    stores,
    targets: targets && connectAll(targets),
    models: models && Object.fromEntries(Object.entries(models).map(([name, given]) => [name, connectAll(given)])),
    killSwitch: killSwitch || true,
    concurrency: concurrency && perTenant(concurrency),
    rateLimit: {
      ...rateLimit,
      limits(_request, call) {
        const own = keyOf(call)?.limits;
        // A key's limit has either requests or tokens.
        return own ? [...sharedLimits, ...own.map((limit) => extend(limit, { by: "key" }) as Limit)] : sharedLimits;
      },
    },
    budget: {
      ...budget,
      spike: spike && perTenant(spike),
      onAlert: onBudgetAlert,
      limits(_request, call) {
        const own = keyOf(call)?.budget;
        return own ? [...sharedBudgets, extend(own, { by: "key" })] : sharedBudgets;
      },
    },
  };
}

function confined({ rateLimit, concurrency }: Pick<StackConfig, "rateLimit" | "concurrency">): object {
  return {
    ...(rateLimit && { rateLimit: { ...rateLimit, limits: listOf(rateLimit.limits).map(perTenant) } }),
    ...(concurrency && { concurrency: perTenant(concurrency) }),
  };
}

function perTenant<Scoped extends { readonly by?: By }>(scoped: Scoped): Scoped {
  return scoped.by === "user" ? { ...scoped, by: userScope } : scoped;
}

function listOf<Item>(limits: readonly Item[] | ((...args: never[]) => unknown)): readonly Item[] {
  if (typeof limits === "function") throw new TypeError("The gateway's limits must be a list.");
  return limits;
}
