import { createHash } from "node:crypto";
import { getEventListeners } from "node:events";
import { circuitBreaker } from "@llayer/circuit-breaker";
import { type AnyLayer, compose } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { concurrency, rateLimit } from "@llayer/rate-limit";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { type Fault, simulator } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import { expect, it, onTestFinished } from "vitest";
import { adapters, asking, inParallel, type Mode, observe } from "./caller.js";
import { watchTimers } from "./live-timers.js";

const calls = Number(process.env.SOAK_CALLS ?? 1_000);
const seed = process.env.SOAK_SEED ?? "1";
if (!Number.isInteger(calls) || calls < 500) throw new Error("SOAK_CALLS must be a whole number, 500 or more.");
const atOnce = 200;
const slots = 120;
const longWait = { timeout: 20_000 };

const modes: Mode[] = ["unstreamed", "streamed", "restartable"];
const faultsBeforeOutput: Fault[] = [
  500,
  503,
  529,
  "reset",
  "html",
  { type: "rate-limit", retryAfterMs: 5 },
  { type: "cut", afterTokens: 0 },
  { type: "error-event", afterTokens: 0 },
  { type: "malformed", afterTokens: 0 },
];

/** A number from 0 to 1 that depends on the seed and the label, and not on the order in which calls happen to run. */
const chance = (label: string) => createHash("sha256").update(`${seed} ${label}`).digest().readUInt32BE() / 2 ** 32;
const pick = <T>(choices: T[], label: string) => choices[Math.floor(chance(label) * choices.length)] as T;
const replyTo = (prompt: string) => `The one and only answer to ${prompt}.`;

/** How many calls the layer lets in together. */
async function freeSlots(layer: AnyLayer): Promise<number> {
  const leave = new AbortController();
  let inside = 0;
  const hold = layer((_request: unknown) => {
    inside++;
    return sleep(600_000, leave.signal);
  });
  const holders = Promise.allSettled(
    Array.from({ length: slots + 1 }, () => hold(asking("Hold"), { signal: leave.signal })),
  );
  await new Promise(setImmediate);
  const count = inside;
  leave.abort();
  await holders;
  return count;
}

it("sees a timer that a package leaves", async () => {
  const liveTimers = watchTimers();
  const stop = new AbortController();
  const sleeping = sleep(600_000, stop.signal).catch(() => {});
  expect(liveTimers()).toHaveLength(1);
  stop.abort();
  await sleeping;
  expect(liveTimers()).toEqual([]);
});

it(`answers ${calls} calls through faults and aborts, and leaves nothing (seed ${seed})`, {
  timeout: 900_000,
}, async () => {
  const attemptsAt = new Map<string, number>();
  const first = await simulator({
    tokensPerSecond: 1_000,
    reply: ({ prompt }) => replyTo(prompt),
    faults({ prompt }) {
      const attempt = (attemptsAt.get(prompt) ?? 0) + 1;
      attemptsAt.set(prompt, attempt);
      return chance(`fails ${prompt} ${attempt}`) < 0.2
        ? pick(faultsBeforeOutput, `how ${prompt} ${attempt}`)
        : undefined;
    },
  });
  const spare = await simulator({ tokensPerSecond: 1_000, reply: ({ prompt }) => replyTo(prompt) });
  onTestFinished(async () => void (await Promise.all([first.close(), spare.close()])));
  const liveTimers = watchTimers();

  const gates = [0, 1].map(() => concurrency({ max: slots, maxQueue: atOnce })) as [AnyLayer, AnyLayer];
  const reliable = (gate: AnyLayer) =>
    compose(
      retry({ baseMs: 5 }),
      // Failures come back sooner than answers, so runs of them open the circuit. It must close again to be soaked.
      circuitBreaker({ cooldownMs: 1 }),
      rateLimit({ limits: [{ tokens: 1e9, per: "minute" }] }),
      gate,
      timeout({ totalMs: 300_000, firstTokenMs: 120_000, idleMs: 120_000 }),
    );
  const complete = rateLimit({ limits: [{ requests: calls, per: "hour", by: "user" }] })(
    fallback([
      { model: "first", complete: reliable(gates[0])(adapters.openai(first)) },
      { model: "spare", complete: reliable(gates[1])(adapters.anthropic(spare)) },
    ]),
  );

  const results = await inParallel(calls, atOnce, async (index) => {
    const prompt = `call ${index}`;
    const mode = pick(modes, `mode ${prompt}`);
    const caller = new AbortController();
    const leave = () => caller.abort(new Error(`${prompt} left`));
    const leaves = chance(`leaves ${prompt}`) < 0.1;
    const leavesAtText = leaves && mode !== "unstreamed" && chance(`at text ${prompt}`) < 0.5;
    const timer = leaves && !leavesAtText ? setTimeout(leave, chance(`when ${prompt}`) ** 2 * 100) : undefined;
    let isSettled = false;
    const late: unknown[] = [];
    const seen = await observe(complete, prompt, mode, {
      signal: caller.signal,
      metadata: { user: `user ${index % 50}` },
      onEvent(event) {
        if (isSettled) late.push(event);
        if (leavesAtText && event.type === "text") leave();
      },
    });
    isSettled = true;
    clearTimeout(timer);
    return { prompt, mode, seen, late, leaves, signal: caller.signal };
  });

  await expect.poll(() => first.openRequests + spare.openRequests, longWait).toBe(0);
  expect(liveTimers()).toEqual([]);
  // What remains is fetch's pool of idle connections, which cannot outgrow the calls that were made together.
  expect(Math.max(first.openSockets, spare.openSockets)).toBeLessThanOrEqual(atOnce);
  expect([await freeSlots(gates[0]), await freeSlots(gates[1])]).toEqual([slots, slots]);

  for (const { prompt, mode, seen, late, signal } of results) {
    const whole = replyTo(prompt);
    if (signal.aborted) {
      expect(seen.error, prompt).toBe(signal.reason);
      expect(seen.shown, prompt).toBe(whole.slice(0, seen.shown.length));
    } else {
      expect(seen.error, prompt).toBeUndefined();
      expect([seen.completion?.text, seen.shown], prompt).toEqual([whole, mode === "unstreamed" ? "" : whole]);
    }
    const left = { resets: seen.resets, late, listeners: getEventListeners(signal, "abort") };
    expect(left, prompt).toEqual({ resets: 0, late: [], listeners: [] });
  }

  const figures = {
    calls,
    meantToAbort: results.filter(({ leaves }) => leaves).length,
    aborted: results.filter(({ signal }) => signal.aborted).length,
    firstRequests: first.totals.requests,
    firstFaults: first.totals.faults,
    spareRequests: spare.totals.requests,
    idleSockets: [first.openSockets, spare.openSockets],
  };
  if (process.env.SOAK_CALLS) console.log(figures);
  // A run that met no faults or aborts would prove nothing.
  expect(figures.firstFaults).toBeGreaterThan(calls / 50);
  expect(figures.aborted).toBeGreaterThan(calls / 50);
});
