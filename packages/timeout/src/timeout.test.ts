import type { Call } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { openai } from "@llayer/providers-openai";
import { checkLayer, simulator } from "@llayer/testing";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { timeout } from "./index.js";

const request = { model: "m", messages: [{ role: "user" as const, content: "Hi" }] };
const streamed = { onEvent() {} };

it("obeys the laws", () =>
  checkLayer(() => timeout({ totalMs: 9_000, firstTokenMs: 9_000, idleMs: 9_000 }), {
    badOptions: { totalMs: () => timeout({}), idleMs: () => timeout({ idleMs: 0 }) },
  }));

it.each([
  ["no-headers", { totalMs: 200 }, "totalMs"],
  ["pings", { firstTokenMs: 200 }, "firstTokenMs"],
  ["stall", { firstTokenMs: 4_000, idleMs: 200 }, "idleMs"],
  ["linger", { totalMs: 4_000 }, undefined],
] as const)("ends the fault %s and frees the connection", async (fault, limits, code) => {
  const provider = await simulator({ faults: [fault] });
  try {
    const complete = timeout(limits)(openai({ apiKey: "made-up", baseUrl: provider.baseUrl }));
    const outcome = await complete(request, streamed).catch((error) => error);
    expect(outcome).toMatchObject(code ? { kind: "timeout", code } : { finishReason: "stop" });
    await vi.waitFor(() => expect(provider.openRequests).toBe(0), 3_000);
  } finally {
    await provider.close();
  }
});

describe("on fake time", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  // Waits for numbers and says strings, deaf to the signal.
  async function run(limits, script, call: Call = streamed) {
    const began = Date.now();
    let signal: AbortSignal | undefined;
    const ending = timeout(limits)(async (_, beneath) => {
      signal = beneath.signal;
      for (const step of script) {
        if (typeof step === "number") await sleep(step);
        else await beneath.onEvent?.(typeof step === "string" ? { type: "text", text: step } : step);
      }
      return "done";
    })(request, call)
      .catch((error) => error)
      .then((outcome) => ({ outcome, at: Date.now() - began, signal }));
    await vi.runAllTimersAsync();
    return ending;
  }

  it("rejects on time with the text so far, aborts the work and drops its late events", async () => {
    const onEvent = vi.fn();
    const { outcome, at, signal } = await run({ idleMs: 100 }, ["a", 90, "b", 500, "c"], { onEvent });
    expect([outcome.code, outcome.partial.text, at]).toEqual(["idleMs", "ab", 190]);
    expect(signal.reason).toBe(outcome);
    expect(onEvent).toHaveBeenCalledTimes(2);
  });

  it("counts only output as progress", async () => {
    const usage = { type: "usage", usage: { inputTokens: 1, outputTokens: 0 } };
    const { outcome, at } = await run({ firstTokenMs: 100 }, [40, "", 40, usage, 40, "a"], { async onEvent() {} });
    expect([outcome.code, outcome.partial, at]).toEqual(["firstTokenMs", undefined, 100]);
  });

  it("allows a long first pause, again after a reset, and forgets the dropped text", async () => {
    const { outcome, at } = await run({ firstTokenMs: 900, idleMs: 50 }, [800, "a", { type: "reset" }, 800, "b", 99]);
    expect([outcome.code, outcome.partial.text, at]).toEqual(["idleMs", "b", 1_650]);
  });

  it("stops the idle clock while the caller reads", async () => {
    const { outcome, at } = await run({ idleMs: 100 }, ["a", 90, "b", 500], { onEvent: () => sleep(1_000) });
    expect([outcome.code, at]).toEqual(["idleMs", 2_190]);
  });

  it("applies only totalMs to an unstreamed call", async () => {
    const { outcome, at } = await run({ totalMs: () => 300, firstTokenMs: 1, idleMs: 1 }, [500], {});
    expect([outcome.code, at]).toEqual(["totalMs", 300]);
  });

  it("takes no limit from a function, and names one that gives nonsense", async () => {
    expect((await run({ totalMs: () => undefined }, [500])).outcome).toBe("done");
    expect((await run({ totalMs: () => Number.NaN }, [])).outcome.message).toMatch(/"totalMs".*NaN/);
  });

  it("tells a cancel from a timeout, and gives each use its own signal", async () => {
    const caller = new AbortController();
    const timedOut = await run({ totalMs: 10 }, [50], { signal: caller.signal });
    setTimeout(() => caller.abort(), 5);
    const cancelled = await run({ totalMs: 10 }, [50], { signal: caller.signal });
    expect(timedOut.signal.reason.kind).toBe("timeout");
    expect(cancelled.outcome).toBe(caller.signal.reason);
    expect(cancelled.signal.reason).toBe(caller.signal.reason);
  });

  it("sets no timer for each chunk", async () => {
    const spy = vi.spyOn(globalThis, "setTimeout");
    await run({ firstTokenMs: 100, idleMs: 100 }, Array(1_000).fill("a"), { async onEvent() {} });
    expect(spy).toHaveBeenCalledTimes(2);
    spy.mockRestore();
  });
});
