import { inspect } from "node:util";
import { expect, it, vi } from "vitest";
import { classify, completion, isLlmError, LlmError } from "../index.js";

it("is recognised across copies of core", async () => {
  vi.resetModules();
  const error = new (await import("./llm-error.js")).LlmError("quota", "Spent.");
  class Narrower extends LlmError {}
  expect(error.constructor).not.toBe(LlmError);
  expect([error instanceof LlmError, isLlmError(error), isLlmError(new Error("x"))]).toEqual([true, true, false]);
  expect([error instanceof Narrower, new Narrower("quota", "x") instanceof Narrower]).toEqual([false, true]);
  expect(classify(error)).toEqual({ kind: "quota", retryable: false });
});

it("prints neither the partial reply nor what other libraries' errors carry", () => {
  const errors = [Object.assign(new Error("x"), { request: "private" }), new LlmError("quota", "Spent.")];
  const error = new LlmError("server", "All failed.", { errors, partial: completion("private") });
  expect(error.errors).toEqual(errors);
  expect(inspect(error, { depth: null }) + JSON.stringify(error)).not.toContain("private");
});

it.each([
  [{ "Retry-After-Ms": "250", "retry-after": "9" }, 250],
  [{ "x-ms-retry-after-ms": "30" }, 30],
  [{ "retry-after": "1.5" }, 1_500],
  [{ "retry-after": "Wed, 01 Jan 2025 00:00:07 GMT", date: "Wed, 01 Jan 2025 00:00:00 GMT" }, 7_000],
  [{ "retry-after": "Wed, 01 Jan 2020 00:00:07 GMT" }, 0],
  [{ "retry-after": "-5" }, undefined],
  [{ "x-ratelimit-remaining-tokens": "0", "x-ratelimit-reset-tokens": "6m0.5s" }, 360_500],
  [{ "x-ratelimit-remaining-tokens": "9", "x-ratelimit-reset-tokens": "6m0s" }, undefined],
  [
    {
      "anthropic-ratelimit-requests-remaining": "0",
      "anthropic-ratelimit-requests-reset": "2025-01-01T00:00:03Z",
      date: "Wed, 01 Jan 2025 00:00:00 GMT",
    },
    3_000,
  ],
])("reads the wait in %j", (headers, ms) => expect(classify({ status: 429, headers }).retryAfterMs).toBe(ms));

it("retries unknown errors, but not programming errors, and survives anything", () => {
  const cycle = new Error("x");
  cycle.cause = cycle;
  const thrown = [cycle, null, "text", new TypeError("x is not a function")];
  expect(thrown.map(classify)).toEqual([true, true, true, false].map((retryable) => ({ kind: "unknown", retryable })));
});
