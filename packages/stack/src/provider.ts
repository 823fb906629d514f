import type { Complete } from "@llayer/core";
import { type ConnectionOptions, lazyAdapter, type ProviderName } from "./adapters.js";
import { checkConfig } from "./check-config.js";
import type { FunctionTarget, ProviderTarget, StackTarget } from "./config.js";
import { connectionFields, target as targetSchema } from "./schema/target.js";

export type LongTarget = ProviderTarget | FunctionTarget;

/**
 * A target's bare adapter, with no layers, and its model. The result is a target for `fallback` and the other routers.
 *
 * @example
 * const { model, complete } = provider("anthropic/claude-haiku-5-5");
 */
export function provider(target: string | (LongTarget & { model: string })): { model: string; complete: Complete };
export function provider(target: StackTarget): { model: string | undefined; complete: Complete };
export function provider(target: StackTarget): { model: string | undefined; complete: Complete } {
  checkConfig(targetSchema, target, "provider");
  const long = longForm(target);
  return { model: long.model, complete: adapterOf(long) };
}

export function longForm(target: StackTarget): LongTarget {
  if (typeof target !== "string") return target;
  // A model's own id may hold more slashes.
  const [name, ...rest] = target.trim().split("/");
  return { provider: name as ProviderName, model: rest.join("/") }; // the schema has checked the name
}

export function adapterOf(target: LongTarget): Complete {
  if (target.provider === undefined) return target.complete;
  const given = Object.entries(target).filter(([key, value]) => key in connectionFields && value !== undefined);
  return lazyAdapter(target.provider, Object.fromEntries(given) satisfies ConnectionOptions);
}
