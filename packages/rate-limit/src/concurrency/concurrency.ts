import { type AnyLayer, type ChatRequest, type Complete, defineLayer } from "@llayer/core";
import { canBorrowSlot, liesBeneath, readPriority, scopeOf, withSlot } from "@llayer/core/kit";
import type { Line } from "./line.js";
import { localGate } from "./local-gate.js";
import { type ConcurrencyOptions, checkConcurrencyOptions, defaultMaxKeys, readMax } from "./options.js";
import { refusal } from "./refusal.js";
import { sharedGate } from "./shared-gate.js";

/**
 * Limits how many calls run at once, and queues the rest by priority. A stream holds its slot until it has ended.
 * The layer's `running` and `queued` count this process's calls, over all keys.
 *
 * @example
 * const complete = concurrency({ max: 4, by: "tenant", maxWaitMs: 10_000 })(openai());
 */
export function concurrency<Req = ChatRequest>(
  options: ConcurrencyOptions<Req>,
): AnyLayer & { readonly running: number; readonly queued: number } {
  checkConcurrencyOptions(options);
  const { max: limit, by, priority: rank, maxQueue = 1000, maxWaitMs, maxKeys = defaultMaxKeys } = options;
  const { store, name = "", leaseMs = 30_000, whenStoreFails = "local" } = options;
  const limits = { maxQueue, maxWaitMs };
  const gate = store ? sharedGate(limits, { store, name, leaseMs, whenStoreFails }) : localGate(limits);
  const lines = new Map<string, Line>();
  let arrivals = 0;

  function join(key: string): Line | undefined {
    let line = lines.get(key);
    if (!line) {
      if (lines.size >= maxKeys) return undefined;
      line = { key, calls: 0, running: 0, queue: undefined };
      lines.set(key, line);
    }
    line.calls++;
    return line;
  }

  function total(count: (line: Line) => number): number {
    let sum = 0;
    for (const line of lines.values()) sum += count(line);
    return sum;
  }

  const layer = defineLayer<AnyLayer>(
    "concurrency",
    <AnyReq, Res>(next: Complete<AnyReq, Res>): Complete<AnyReq, Res> => {
      const inSlot = liesBeneath(next, ["conversation", "fitContext"]) ? lendingSlot(next, gate) : next;
      return async (request, call) => {
        call?.signal?.throwIfAborted();
        if (canBorrowSlot(call, gate)) return next(request, call);
        const typed = request as unknown as Req; // the options name the type of the requests that they will see
        const max = typeof limit === "number" ? limit : readMax(limit(typed, call));
        if (max === 0) throw refusal("no-slots", max, call);
        const priority = readPriority("concurrency", rank ? rank(typed, call) : call?.metadata?.priority);
        const line = join(scopeOf(by, typed, call) ?? "");
        if (!line) throw refusal("max-keys", max, call);
        try {
          return await gate.run(line, { max, priority, arrival: arrivals++, call }, () => {
            call?.signal?.throwIfAborted(); // it may have aborted just as its turn came
            return inSlot(request, call);
          });
        } finally {
          if (--line.calls === 0) lines.delete(line.key);
        }
      };
    },
  );
  // The type of `defineProperties` does not show what it adds.
  return Object.defineProperties(layer, {
    running: { enumerable: true, get: () => total((line) => line.running) },
    queued: { enumerable: true, get: () => total((line) => line.queue?.size() ?? 0) },
  }) as ReturnType<typeof concurrency>;
}

/** Lets a summariser beneath, which may call this very stack, run in the slot of the call that waits for it. */
function lendingSlot<Req, Res>(next: Complete<Req, Res>, limit: object): Complete<Req, Res> {
  return async (request, call) => {
    const slot = { limit, isHeld: true };
    try {
      return await next(request, withSlot(call, slot));
    } finally {
      slot.isHeld = false;
    }
  };
}
