import { afterEach, expect, it, vi } from "vitest";
import { keepRenewed, leaseId } from "./index.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

it("gives a new id each time", () => {
  expect(new Set(Array.from({ length: 1000 }, leaseId)).size).toBe(1000);
});

it("goes on renewing after a failure, until it is stopped", async () => {
  vi.useFakeTimers();
  const [renew, onError] = [vi.fn().mockRejectedValueOnce("down"), vi.fn()];
  const stop = keepRenewed(300, renew, onError);
  await vi.advanceTimersByTimeAsync(300);
  stop();
  expect([renew.mock.calls.length, onError.mock.calls, vi.getTimerCount()]).toEqual([3, [["down"]], 0]);
});

it("does not keep the process alive", () => {
  const started = vi.spyOn(globalThis, "setInterval");
  const stop = keepRenewed(300, () => true);
  expect(started.mock.results[0]?.value.hasRef()).toBe(false);
  stop();
});
