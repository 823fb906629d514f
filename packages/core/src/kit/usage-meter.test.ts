import { expect, it } from "vitest";
import { completion, LlmError } from "../index.js";
import { meterUsage } from "./usage-meter.js";

it("prefers the result's usage, and estimates where it is not a pair of counts", () => {
  const usage = { inputTokens: 3, outputTokens: 4 };
  expect(meterUsage(() => 9).ofResult({ usage })).toBe(usage);
  for (const inputTokens of [null, "5", Number.POSITIVE_INFINITY, Number.NaN, -1]) {
    const result = { usage: { inputTokens, outputTokens: 1 } };
    expect(meterUsage(() => 9).ofResult(result)).toEqual({ inputTokens: 9, outputTokens: 0, estimated: true });
  }
});

it("does not believe that a long prompt or a reply took no tokens", () => {
  const stating = (inputTokens: number, outputTokens: number) =>
    meterUsage(() => 500).ofResult(completion("x".repeat(40), { usage: { inputTokens, outputTokens } }));
  expect(stating(0, 12)).toEqual({ inputTokens: 500, outputTokens: 12, estimated: true });
  expect(stating(480, 0)).toEqual({ inputTokens: 480, outputTokens: 10, estimated: true });
});

it("counts nothing for a refusal, and the input for a timeout or an abort", () => {
  const meter = meterUsage(() => 9);
  expect(meter.ofFailure(new LlmError("rate-limit", "no"), false)).toBeUndefined();
  expect(meter.ofFailure(new LlmError("timeout", "late"), false)?.inputTokens).toBe(9);
  expect(meter.ofFailure(new Error("gone"), true)?.inputTokens).toBe(9);
});

it("adds a cut stream's text to the input that was reported, without rounding each chunk", () => {
  const meter = meterUsage(() => 9);
  meter.observe({ type: "usage", usage: { inputTokens: 50, outputTokens: 1 } });
  for (let i = 0; i < 10_000; i++) meter.observe({ type: "text", text: "a" });
  expect(meter.ofFailure(new Error("cut"), false)).toEqual({ inputTokens: 50, outputTokens: 2_500, estimated: true });
});

it("counts each tool call once, whether or not it came in fragments", () => {
  const meter = meterUsage(() => 0);
  const call = { name: "f", arguments: "a".repeat(40) };
  meter.observe({ type: "tool-call-delta", id: "1", ...call });
  meter.observe({ type: "tool-call", id: "1", ...call });
  meter.observe({ type: "tool-call", id: "2", ...call });
  expect(meter.ofResult(undefined).outputTokens).toBe(20);
});
