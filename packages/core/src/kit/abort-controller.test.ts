import { getEventListeners } from "node:events";
import { expect, it } from "vitest";
import { abortable, abortController, onAbort } from "./index.js";

it("tells event listeners, onAbort, abortable and derived signals of the first reason, once", async () => {
  const { signal, abort } = abortController();
  const heard: unknown[] = [];
  const derived = AbortSignal.any([signal]);
  signal.addEventListener("abort", () => heard.push(signal.reason));
  onAbort(signal, (reason) => heard.push(reason));
  const waiting = abortable(new Promise(() => {}), signal);
  abort("first");
  abort("second");
  onAbort(signal, (reason) => heard.push(reason));
  expect(heard).toEqual(["first", "first", "first"]);
  expect(derived.reason).toBe("first");
  await expect(waiting).rejects.toBe("first");
});

it("adds no event listener for onAbort, and forgets only the subscription that was stopped", () => {
  const { signal, abort } = abortController();
  const heard: unknown[] = [];
  const listener = (reason: unknown) => void heard.push(reason);
  const stop = onAbort(signal, listener);
  onAbort(signal, listener);
  expect(getEventListeners(signal, "abort")).toEqual([]);
  stop();
  abort();
  expect(heard).toEqual([signal.reason]);
  expect(signal.reason.name).toBe("AbortError");
});
