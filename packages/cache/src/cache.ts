import { type AnyLayer, type Call, type ChatRequest, type Complete, defineLayer, explain } from "@llayer/core";
import { accepts, checkOptions, isChatRequest, notify } from "@llayer/core/kit";
import { answerer, type CacheStats, type Tally } from "./answer.js";
import { refuseHistoryBeneath } from "./history.js";
import { digestOf, entryKey, tagOf } from "./keys.js";
import { type CacheOptions, checkCacheOptions } from "./options.js";
import { shelf } from "./shelf.js";

/** What to remove. A request or key goes for every tenant, unless `tenant` names one. */
export type CacheSelector =
  | {
      readonly request: unknown;
      readonly tenant?: string;
      /** For a `key` function that reads it. */
      readonly metadata?: Call["metadata"];
    }
  | { readonly key: unknown; readonly tenant?: string }
  | { readonly user: string }
  | { readonly tenant: string };

export interface CacheLayer extends AnyLayer {
  /** Removes answers, those in flight in this process included. Rejects if the store fails. */
  invalidate(selector: CacheSelector): Promise<void>;
  /** Removes every answer. Rejects if the store fails. */
  clear(): Promise<void>;
  stats(): CacheStats;
}

interface Selection {
  readonly request?: unknown;
  readonly key?: unknown;
  readonly user?: string;
  readonly tenant?: string;
  readonly metadata?: Call["metadata"];
}

const anything = { expected: "any value", test: () => true };
const { text, object } = accepts;
const selectorRules = { request: anything, key: anything, user: text, tenant: text, metadata: object };

/**
 * Answers a repeated request without asking again, and lets identical calls in flight share one upstream call.
 *
 * @example
 * const answers = cache({ ttlMs: 600_000 });
 * const complete = answers(openai());
 * await answers.invalidate({ tenant: "acme" });
 */
export function cache<Req = ChatRequest>(options: CacheOptions<Req> = {}): CacheLayer {
  checkCacheOptions(options);
  const { name, key: keyOf, staleMs = 0 } = options;
  const entries = shelf(options);
  const tally: Tally = { hits: 0, misses: 0, joined: 0, stale: 0, savedUsd: 0 };
  let functions = 0;

  function identify(request: unknown, call: Call | undefined): string | undefined {
    if (!keyOf) return digestOf(request);
    const material = keyOf(request as Req, call); // `Req` is the user's word for what this layer wraps
    return material === undefined ? undefined : digestOf(material);
  }

  const layer = defineLayer<AnyLayer>("cache", <In, Res>(next: Complete<In, Res>): Complete<In, Res> => {
    refuseHistoryBeneath("cache", explain(next));
    if (name !== undefined && functions > 0) {
      throw new TypeError(`cache: "${name}" already wraps a function. Give each function a cache with its own name.`);
    }
    const index = functions++;
    const answer = answerer(next, entries, tally, staleMs > 0);
    return async (request, call) => {
      call?.signal?.throwIfAborted();
      const digest = identify(request, call);
      // A conversation that the provider keeps by name has moved on since the same words were last said.
      if (digest === undefined || (isChatRequest(request) && request.native?.thread?.name)) return next(request, call);
      const { user, tenant } = call?.metadata ?? {};
      const tenantTag = tenant === undefined ? undefined : tagOf("tenant", tenant);
      const scope = call?.origin?.scope;
      const key = entryKey(scope === undefined ? digest : digestOf([digest, scope]), index, tenantTag);
      const tags = [digest];
      if (tenantTag) tags.push(tenantTag);
      if (user !== undefined) tags.push(tagOf("user", user));
      // Before any event: a guard may refuse the reply half way.
      if (call?.onCached) notify(call.onCached, () => entries.evict(key, call));
      return await answer(request, call, key, tags);
    };
  });

  async function invalidate(selection: Selection): Promise<void> {
    checkOptions("cache's invalidate", selection, selectorRules);
    const { request, key, user, tenant, metadata } = selection;
    const given = [request, key, user].filter((value) => value !== undefined).length;
    if (given === 0 && tenant !== undefined) return entries.invalidate(tagOf("tenant", tenant));
    if (given !== 1 || (user !== undefined && tenant !== undefined)) {
      throw new TypeError('cache: invalidate takes one of "request", "key", "user" and "tenant".');
    }
    if (user !== undefined) return entries.invalidate(tagOf("user", user));
    const call = { metadata: { ...metadata, ...(tenant !== undefined && { tenant }) } };
    const digest = key === undefined ? identify(request, call) : digestOf(key);
    if (digest === undefined) return;
    if (tenant === undefined) return entries.invalidate(digest);
    // A named cache may be made only to invalidate, and wrap nothing here.
    const indexes = Array.from({ length: Math.max(functions, 1) }, (_, index) => index);
    await Promise.all(indexes.map((index) => entries.delete(entryKey(digest, index, tagOf("tenant", tenant)))));
  }

  return Object.assign(layer, { invalidate, clear: async () => entries.clear(), stats: () => ({ ...tally }) });
}
