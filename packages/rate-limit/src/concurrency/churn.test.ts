import type { SlotStore } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import fc from "fast-check";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { concurrency, memorySlots } from "./index.js";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const ms = fc.nat(200);
const plan = fc.record({
  startMs: ms,
  runMs: ms,
  abortMs: fc.option(ms, { freq: 2 }),
  fails: fc.boolean(),
  rank: fc.nat(2),
});
const plans = fc.array(plan, { minLength: 20, maxLength: 40 });

it("never exceeds max and leaves nothing, when two processes share a slow store", () =>
  fc.assert(
    fc.asyncProperty(plans, fc.infiniteStream(fc.nat(15)), async (calls, delays) => {
      const slots = memorySlots();
      const lag = () => sleep(delays.next().value);
      const store: SlotStore = {
        acquireSlot: (...args) => lag().then(() => slots.acquireSlot(...args)),
        renewSlot: (...args) => lag().then(() => slots.renewSlot(...args)),
        releaseSlot: (...args) => lag().then(() => slots.releaseSlot(...args)),
      };
      const options = { max: 3, name: "n", store };
      const [here, there] = [concurrency(options), concurrency(options)];
      let running = 0;
      let peak = 0;
      const outcomes = calls.map(async ({ startMs, runMs, abortMs, fails, rank }, index) => {
        await sleep(startMs);
        const controller = new AbortController();
        if (abortMs !== null) setTimeout(() => controller.abort("left"), abortMs);
        const complete = (index % 2 ? here : there)(async () => {
          peak = Math.max(peak, ++running);
          await sleep(runMs, controller.signal).finally(() => running--);
          return fails ? Promise.reject("failed") : "done";
        });
        const call = { signal: controller.signal, metadata: { priority: `${rank}` } };
        return complete(undefined, call).catch((error) => error);
      });
      await vi.advanceTimersByTimeAsync(20_000);
      for (const outcome of await Promise.all(outcomes)) expect(["done", "failed", "left"]).toContain(outcome);
      expect(peak).toBeLessThanOrEqual(3);
      expect([here.running + there.running, here.queued + there.queued, vi.getTimerCount()]).toEqual([0, 0, 0]);
      expect(slots.acquireSlot("n", { key: "", id: "last", leaseMs: 100 }, 1)).toBe("granted");
    }),
    { seed: 1, numRuns: 20 },
  ));
