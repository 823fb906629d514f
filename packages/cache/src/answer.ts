import { type Call, type Complete, classify } from "@llayer/core";
import {
  announceLastResort,
  holdLastResort,
  isDegraded,
  liesBeneath,
  notify,
  policyOf,
  type Release,
} from "@llayer/core/kit";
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
  /** There for a canned answer, whose events have been held back. */
  readonly release: Release<Res> | undefined;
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
  const mayBeCanned = liesBeneath(next, ["canned"]);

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
      let release: Release<Res> | undefined;
      const ask = mayBeCanned ? holdLastResort(next, (held) => (release = held)) : next;
      const result = await ask(request, shared);
      const snapshot = snapshotOf(result);
      if (snapshot === undefined) notify(call?.onNote, { layer: "cache", type: "not-json" });
      const writing = snapshot !== undefined && mayStore(result) && shelf.write(claim, result, snapshot, shared);
      if (writing) await writing;
      return { result, release, snapshot };
    });
  }

  /** A kept answer, in place of an outage's error or of a canned answer. Otherwise, whichever of those it was. */
  async function staleOr(landing: Landing<Fetched<Res>>, key: string, call?: Call): Promise<Res> {
    const kind = landing.ok ? "canned" : outageKindOf(landing.error);
    // Read only now, so that an entry invalidated during the call is not served.
    const entry = servesStale && kind && !landing.hasOutput && !call?.fresh ? await shelf.read(key, call) : undefined;
    if (entry) {
      call?.signal?.throwIfAborted();
      tally.stale++;
      notify(call?.onNote, { layer: "cache", type: "stale", kind });
      announceLastResort(call);
      return replay(entry.result as Res, call, true); // written from a result of `next`
    }
    call?.signal?.throwIfAborted();
    if (!landing.ok) throw landing.error;
    return landing.value.release?.(call) ?? landing.value.result;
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
      // A stand-in may be the leader's alone, as when its budget is spent.
      const isStandIn = landing.ok && isDegraded(landing.value.result) && !landing.hasOutput;
      if (landing.ok && !isStandIn && landing.value.snapshot !== undefined) {
        const result: Res = JSON.parse(landing.value.snapshot);
        countSaving("joined", result, call);
        return asCached(result);
      }
      if (landing.hasOutput) throw landing.ok ? unshareable() : landing.error;
      // Alone this time, or a crowd would wait out one failure after another.
      lane = undefined;
    }
    const landing = await lead(request, call, shelf.claim(key, tags), lane);
    return landing.ok && !landing.value.release ? landing.value.result : staleOr(landing, key, call);
  };
}

function outageKindOf(error: unknown): string | undefined {
  const { kind, retryable } = classify(error);
  return (kind === "unknown" ? retryable : kind === "circuit-open" || policyOf(kind).breaker) ? kind : undefined;
}

function laneOf(key: string, call: Call | undefined): string {
  return call?.onEvent || call?.restartable ? `${key} ${!call.onEvent} ${!call.restartable}` : key;
}

function unshareable(): TypeError {
  return new TypeError("cache: this call shared a stream whose result is not plain JSON, so it cannot have a copy.");
}
