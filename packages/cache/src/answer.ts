import { type Call, type Complete, classify } from "@llayer/core";
import { notify, policyOf } from "@llayer/core/kit";
import { type Flight, flight, type Landing } from "./flight.js";
import { asCached, replay, savedUsdOf } from "./replay.js";
import type { Claim, Shelf } from "./shelf.js";
import { mayStore, snapshotOf } from "./storable.js";

/** Counts for one layer value in this process. */
export interface CacheStats {
  /** Calls answered from the store. */
  readonly hits: number;
  /** Calls that went upstream, `fresh` ones included. */
  readonly misses: number;
  /** Calls answered by another's call in flight. */
  readonly joined: number;
  /** Failures that were answered with a kept entry. */
  readonly stale: number;
  /** US dollars that the answers to hits and joins first cost, where they have a `cost`. */
  readonly savedUsd: number;
}

export type Tally = { -readonly [Name in keyof CacheStats]: number };

interface Fetched<Res> {
  readonly result: Res;
  readonly snapshot: string | undefined;
}

type Answer<Req, Res> = (request: Req, call: Call | undefined, key: string, tags: string[]) => Promise<Res>;

/** Answers from a flight, from the shelf, or from `next`. */
export function answerer<Req, Res>(
  next: Complete<Req, Res>,
  shelf: Shelf,
  tally: Tally,
  servesStale: boolean,
): Answer<Req, Res> {
  const flights = new Map<string, { readonly flight: Flight<Fetched<Res>>; readonly claim: Claim }>();

  function countSaving(type: "hit" | "joined", result: unknown, call: Call | undefined): void {
    const savedUsd = savedUsdOf(result);
    tally[type === "hit" ? "hits" : type]++;
    tally.savedUsd += savedUsd;
    notify(call?.onNote, { layer: "cache", type, savedUsd });
  }

  function lead(request: Req, call: Call | undefined, claim: Claim, lane?: string): Promise<Landing<Fetched<Res>>> {
    const own = flight<Fetched<Res>>(call, () => {
      shelf.release(claim);
      if (lane && flights.get(lane)?.claim === claim) flights.delete(lane);
    });
    if (lane) flights.set(lane, { flight: own, claim });
    tally.misses++;
    notify(call?.onNote, { layer: "cache", type: "miss" });
    return own.lead(async (shared) => {
      const result = await next(request, shared);
      const snapshot = snapshotOf(result);
      if (snapshot === undefined) notify(call?.onNote, { layer: "cache", type: "not-json" });
      const writing = snapshot !== undefined && mayStore(result) && shelf.write(claim, result, snapshot, shared);
      if (writing) await writing;
      return { result, snapshot };
    });
  }

  async function staleOrRethrow(error: unknown, hasOutput: boolean, key: string, call?: Call): Promise<Res> {
    if (!servesStale || hasOutput || call?.fresh) throw error;
    const { kind, retryable } = classify(error);
    const isOutage = kind === "unknown" ? retryable : kind === "circuit-open" || policyOf(kind).breaker;
    // Read only now, so that an entry invalidated during the call is not served.
    const entry = isOutage ? await shelf.read(key, call) : undefined;
    call?.signal?.throwIfAborted();
    if (!entry) throw error;
    tally.stale++;
    notify(call?.onNote, { layer: "cache", type: "stale", kind });
    return replay(entry.result as Res, call, true); // written from a result of `next`
  }

  function openFlight(lane: string | undefined, tags: readonly string[]): Flight<Fetched<Res>> | undefined {
    const found = lane === undefined ? undefined : flights.get(lane);
    if (!found || found.claim.isRevoked || !found.flight.canJoin()) return undefined;
    for (const tag of tags) if (!found.claim.tags.includes(tag)) found.claim.tags.push(tag);
    return found.flight;
  }

  return async (request, call, key, tags) => {
    let lane = call?.fresh ? undefined : laneOf(key, call);
    let shared = openFlight(lane, tags);
    if (lane && !shared) {
      const reading = shelf.read(key, call);
      const entry = reading instanceof Promise ? await reading : reading;
      call?.signal?.throwIfAborted();
      if (entry && entry.freshUntil > Date.now()) {
        countSaving("hit", entry.result, call);
        return replay(entry.result as Res, call); // written from a result of `next`
      }
      if (reading instanceof Promise) shared = openFlight(lane, tags);
    }
    if (shared) {
      const landing = await shared.join(call);
      if (landing.ok && landing.value.snapshot !== undefined) {
        const result: Res = JSON.parse(landing.value.snapshot);
        countSaving("joined", result, call);
        return asCached(result);
      }
      if (landing.hasOutput) throw landing.ok ? unshareable() : landing.error;
      // Alone this time, or a crowd would wait out one failure after another.
      lane = undefined;
    }
    const landing = await lead(request, call, shelf.claim(key, tags), lane);
    return landing.ok ? landing.value.result : staleOrRethrow(landing.error, landing.hasOutput, key, call);
  };
}

function laneOf(key: string, call: Call | undefined): string {
  return call?.onEvent || call?.restartable ? `${key} ${!call.onEvent} ${!call.restartable}` : key;
}

function unshareable(): TypeError {
  return new TypeError("cache: this call shared a stream whose result is not plain JSON, so it cannot have a copy.");
}
