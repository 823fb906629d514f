import type { Call, SlotLease, SlotStore, StoreFailurePolicy } from "@llayer/core";
import { abortable, keepRenewed, leaseId, notify } from "@llayer/core/kit";
import { type Gate, isNext, type Line, type QueueLimits, type Ticket, type Waiter, waitInLine } from "./line.js";
import { refusal } from "./refusal.js";

interface Sharing {
  readonly store: SlotStore;
  readonly name: string;
  readonly leaseMs: number;
  readonly whenStoreFails: StoreFailurePolicy;
}

type Answer =
  | { readonly outcome: "granted"; readonly lease: SlotLease }
  | { readonly outcome: "busy" | "max-keys" }
  | { readonly outcome: "failed"; readonly error: unknown };

/** A line's dealings with the store. Only its first waiter asks, however many wait. */
interface Contact {
  timer?: ReturnType<typeof setTimeout> | undefined;
  pauseMs: number;
  isAsking: boolean;
  /** A slot was freed here during the question, so "busy" may be out of date. */
  isStale: boolean;
}

const minPauseMs = 25;
const maxPauseMs = 500;

/** Slots that are leases in a store. The queue stays in this process. */
export function sharedGate(limits: QueueLimits, { store, name, leaseMs, whenStoreFails }: Sharing): Gate {
  const contacts = new WeakMap<Line, Contact>();
  /** The latest release under way for each key, which outlives the key's line. */
  const releases = new Map<string, Promise<void>>();

  function noteFailure(operation: string, call: Call | undefined): void {
    notify(call?.onNote, { layer: "concurrency", type: "store-failed", operation, policy: whenStoreFails });
  }

  async function tryRelease(lease: SlotLease, call?: Call): Promise<void> {
    try {
      await store.releaseSlot(name, lease);
    } catch {
      noteFailure("release", call);
    }
  }

  function release(line: Line, lease: SlotLease, call?: Call): void {
    const pending = tryRelease(lease, call).then(() => {
      if (releases.get(line.key) === pending) releases.delete(line.key);
      wake(line);
    });
    releases.set(line.key, pending);
  }

  async function ask({ key }: Line, { max, call }: Ticket): Promise<Answer> {
    const lease = { key, id: leaseId(), leaseMs };
    const releasing = releases.get(key);
    try {
      let outcome = await store.acquireSlot(name, lease, max);
      if (outcome === "busy" && releasing) {
        // The question may have overtaken the release of the call before it.
        await releasing;
        outcome = await store.acquireSlot(name, lease, max);
      }
      return outcome === "granted" ? { outcome, lease } : { outcome };
    } catch (error) {
      noteFailure("acquire", call);
      void tryRelease(lease); // a request that timed out may still have been granted
      return { outcome: "failed", error };
    }
  }

  /** With "allow", calls may run here that the store does not count, so only the store can say. */
  const hasRoomHere = (line: Line, ticket: Ticket): boolean => whenStoreFails === "allow" || line.running < ticket.max;

  function refusalFor(answer: Answer, { max, call }: Ticket): Error | undefined {
    if (answer.outcome === "max-keys") return refusal("max-keys", max, call);
    if (answer.outcome !== "failed" || whenStoreFails !== "refuse") return undefined;
    return refusal("store-failed", max, call, answer.error);
  }

  function contactOf(line: Line): Contact {
    const contact = contacts.get(line) ?? { pauseMs: minPauseMs, isAsking: false, isStale: false };
    contacts.set(line, contact);
    return contact;
  }

  /** Keeps one timer running for as long as the line's first waiter could use a slot freed elsewhere. */
  function schedule(line: Line): void {
    const contact = contactOf(line);
    const first = line.queue?.first();
    if (!first || !hasRoomHere(line, first)) {
      clearTimeout(contact.timer);
      contact.timer = undefined;
      contact.pauseMs = minPauseMs;
    } else if (!contact.isAsking && contact.timer === undefined) {
      contact.timer = setTimeout(() => wake(line), contact.pauseMs * (1 - Math.random() / 2));
      contact.pauseMs = Math.min(contact.pauseMs * 2, maxPauseMs);
    }
  }

  function wake(line: Line): void {
    if (!line.queue) return;
    const contact = contactOf(line);
    clearTimeout(contact.timer);
    contact.timer = undefined;
    if (contact.isAsking) contact.isStale = true;
    else void serveWaiters(line, contact);
  }

  async function serveWaiters(line: Line, contact: Contact): Promise<void> {
    contact.isAsking = true;
    for (let first = line.queue?.first(); first && hasRoomHere(line, first); first = line.queue?.first()) {
      contact.isStale = false;
      const answer = await ask(line, first);
      if (answer.outcome === "busy") {
        if (!contact.isStale) break;
      } else {
        contact.pauseMs = minPauseMs;
        deliver(line, first, answer);
      }
    }
    contact.isAsking = false;
    schedule(line);
  }

  /** The answer goes to whoever is first by now, who may not be the one that asked. */
  function deliver(line: Line, asker: Waiter, answer: Answer): void {
    const first = line.queue?.first();
    if (answer.outcome === "granted") {
      if (first && first.max >= asker.max) first.admit(answer.lease);
      else release(line, answer.lease);
      return;
    }
    // An answer that is no grant holds for every waiter, which spares each its own wait for a failing store.
    for (let waiter = first; waiter; waiter = line.queue?.first()) {
      const error = refusalFor(answer, waiter);
      if (error) waiter.refuse(error);
      else if (hasRoomHere(line, waiter)) waiter.admit();
      else return;
    }
  }

  /** Resolves once the call counts as running: with its lease, or with none while the store fails. */
  async function enter(line: Line, ticket: Ticket): Promise<SlotLease | undefined> {
    if (isNext(line, ticket) && hasRoomHere(line, ticket)) {
      const asking = ask(line, ticket);
      const answer = await abortable(asking, ticket.call?.signal).catch((reason: unknown) => {
        void asking.then((late) => late.outcome === "granted" && release(line, late.lease));
        throw reason;
      });
      const error = refusalFor(answer, ticket);
      if (error) throw error;
      if (answer.outcome === "granted" || (answer.outcome === "failed" && hasRoomHere(line, ticket))) {
        line.running++;
        return answer.outcome === "granted" ? answer.lease : undefined;
      }
    }
    return waitInLine(line, ticket, limits, schedule);
  }

  /** Renews a lease until the returned function releases it. */
  function hold(line: Line, lease: SlotLease, call: Call | undefined): () => void {
    let isOver = false;
    async function renew(): Promise<void> {
      if ((await store.renewSlot(name, lease)) || isOver) return;
      stop();
      notify(call?.onNote, { layer: "concurrency", type: "lease-lost" });
    }
    const stop = keepRenewed(leaseMs, renew, () => noteFailure("renew", call));
    return () => {
      isOver = true;
      stop();
      release(line, lease, call);
    };
  }

  return {
    async run(line, ticket, work) {
      const lease = await enter(line, ticket);
      const letGo = lease && hold(line, lease, ticket.call);
      try {
        return await work();
      } finally {
        line.running--;
        if (letGo) letGo();
        else wake(line);
      }
    },
  };
}
