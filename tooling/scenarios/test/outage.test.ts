import { circuitBreaker } from "@llayer/circuit-breaker";
import { type Complete, compose } from "@llayer/core";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { type Simulator, simulator } from "@llayer/testing";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { adapters, inParallel, type Mode, observe } from "./caller.js";
import { startLoopClock } from "./loop-clock.js";

let first: Simulator;
let spare: Simulator;
let complete: Complete;
let stopClock: () => void;

beforeEach(async () => {
  [first, spare] = await Promise.all([simulator({ reply: "first" }), simulator({ reply: "spare" })]);
  stopClock = startLoopClock();
  const reliable = compose(retry(), circuitBreaker());
  complete = fallback([
    { model: "first", complete: reliable(adapters.openai(first)) },
    { model: "spare", complete: reliable(adapters.anthropic(spare)) },
  ]);
  first.outage(503);
});

afterEach(async () => {
  await Promise.all([first.close(), spare.close()]);
  stopClock();
});

describe.each<Mode>(["unstreamed", "streamed"])("a total outage with default settings, %s", (mode) => {
  const answer = async () => (await observe(complete, "Hello", mode)).completion?.text;

  /** Gives the first target's requests for each call. The spare must answer every one. */
  async function load(label: string, calls: number, atOnce: number, gapMs = 0): Promise<number> {
    const before = first.totals.requests;
    const answers = await inParallel(calls, atOnce, () => {
      vi.advanceTimersByTime(gapMs);
      return answer();
    });
    expect(answers).toEqual(Array(calls).fill("spare"));
    const requests = first.totals.requests - before;
    if (process.env.OUTAGE_FIGURES) console.log(`${mode}, ${label}: ${requests} requests for ${calls} calls`);
    return requests / calls;
  }

  it("sends under 1.2 requests a call, one call at a time, and far fewer once the circuit is open", async () => {
    expect(await load("the first calls, in turn", 10, 1)).toBeLessThan(1.2);
    expect(await load("the next calls, in turn", 100, 1)).toBeLessThan(0.05);
  });

  it("sends under 1.2 requests a call, 200 at once, and far fewer once the circuit is open", async () => {
    expect(await load("the first calls, at once", 200, 200)).toBeLessThan(1.2);
    expect(await load("the next calls, at once", 200, 200)).toBeLessThan(0.05);
  });

  it("sends under 1.2 requests a call when a busy, healthy target goes down", async () => {
    first.heal();
    expect(await inParallel(200, 20, answer)).toEqual(Array(200).fill("first"));
    first.outage(503);
    expect(await load("after 200 healthy calls, 20 at once", 100, 20)).toBeLessThan(1.2);
  });

  it("only probes through a long outage, and goes back once it is over", async () => {
    expect(await load("a call every ten seconds", 180, 1, 10_000)).toBeLessThan(0.25);

    first.heal();
    vi.advanceTimersByTime(3_600_000);
    expect([await answer(), await answer(), await answer()]).toEqual(["first", "first", "first"]);
  });
});
