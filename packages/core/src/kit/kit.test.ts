import { getEventListeners } from "node:events";
import { afterEach, expect, it, vi } from "vitest";
import { accepts, checkOptions, notify, sleep, trackAttempts, watchCall } from "./index.js";

afterEach(() => vi.useRealTimers());
const sending = (events, fails) => async (_, call) => {
  for (const event of events) await call.onEvent(event);
  if (fails) throw new Error("broken");
};

it("shares one listener among waits, and leaves no timer on abort", async () => {
  vi.useFakeTimers();
  const controller = new AbortController();
  const waits = Array.from({ length: 20 }, () => sleep(1_000, controller.signal).catch((reason) => reason));
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
  controller.abort("enough");
  expect(new Set(await Promise.all(waits))).toEqual(new Set(["enough"]));
  expect(vi.getTimerCount()).toBe(0);
});

it.each([true, false])("repeats after output only when restartable (%s)", async (restartable) => {
  const types = [];
  const attempts = trackAttempts({ restartable, onEvent: ({ type }) => void types.push(type) });
  const usage = { type: "usage" };
  await expect(attempts.run(sending([usage], true))).rejects.toThrow("broken");
  expect([types, attempts.canRepeat()]).toEqual([[], true]);
  await expect(attempts.run(sending([usage, { type: "text", text: "a" }], true))).rejects.toThrow("broken");
  expect(attempts.canRepeat()).toBe(restartable);
  if (!restartable) return;
  await attempts.run(sending([usage]));
  expect(types).toEqual(["usage", "text", "reset", "usage"]);
});

it("tells the caller's failure from the provider's", async () => {
  const watch = watchCall({ onEvent: () => Promise.reject(new Error("mine")) });
  expect(watch.callerFailed()).toBe(false);
  await expect(watch.call.onEvent({ type: "step" })).rejects.toThrow("mine");
  expect(watch.throwIfCallerFailed).toThrow("mine");
});

it("ignores an observer's errors", () => {
  expect(() => notify(JSON.parse, "{")).not.toThrow();
  expect(() => notify(() => Promise.reject(new Error("mine")), 1)).not.toThrow();
});

it("names a bad option without quoting what may be a secret", () => {
  const check = (options) => () => checkOptions("acme", options, { waitMs: accepts.duration() });
  expect(check({ wait: 1 })).toThrow('no option "wait". It takes waitMs');
  for (const waitMs of [-1, Number.NaN, 2 ** 31]) expect(check({ waitMs })).toThrow('"waitMs" must be');
  expect(check({ waitMs: "secret" })).toThrow(/but got a string\.$/);
});
