import { cache } from "@llayer/cache";
import { compose } from "@llayer/core";
import { budget } from "@llayer/cost";
import { pii } from "@llayer/pii";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { expect, it } from "vitest";
import { simulate } from "../index.js";

const sound = (world) => compose(pii(), cache())(fallback(["a", "b"].map((name) => retry()(world.provider(name)))));

it("passes a sound stack, and gives the real clock and randomness back", async () => {
  const real = [setTimeout, Date, Date.now, Math.random, performance.now, crypto.subtle.sign];
  const totals = await simulate(sound, { seeds: 60 });
  expect(totals).toMatchObject({ seeds: 60, failedSeeds: 0 });
  expect(totals.attempts).toBeGreaterThan(120);
  expect([setTimeout, Date, Date.now, Math.random, performance.now, crypto.subtle.sign]).toEqual(real);
});

it("runs a seed the same way every time, with a clock for each process", async () => {
  async function trace() {
    const seen = [];
    const tracing = (next) => (request, call) =>
      next(request, call).finally(() => seen.push([performance.now(), Date.now() - performance.now(), Math.random()]));
    await simulate((world) => tracing(retry()(world.provider("a"))), { seeds: 20, processes: 3 });
    return seen;
  }
  const first = await trace();
  expect(await trace()).toEqual(first);
  expect(new Set(first.map(([, wallClock]) => wallClock)).size).toBeGreaterThan(2);
});

const again = (next) => (request, call) => next(request, call).catch(() => next(request, call));
const leavingTimer = (next) => (request, call) => setInterval(() => {}, 1_000) && next(request, call);
const byLength = cache.bind(undefined, { key: ({ messages }) => messages.length });
const overspending = ({ provider, model, price }) => ({
  complete: budget({ limits: [{ usd: 1, per: "day" }], prices: { [model]: price } })(provider("a")),
  budgets: [{ usd: 0.05 }],
});

it.each([
  ["private", ({ provider }) => ({ complete: provider("a"), hidesPersonalData: true })],
  ["within-limits", overspending],
  ["guarded", ({ provider }) => ({ complete: provider("a"), bansPhrase: true })],
  ["answered", ({ provider }) => [provider("a"), provider("unused")][0]],
  ["once-only", ({ provider }) => byLength()(provider("a"))],
  ["once-only", ({ provider }) => again(provider("a"))],
  ["ends", ({ provider }) => leavingTimer(provider("a"))],
  ["ends", () => () => new Promise(() => {})],
])("finds a stack that breaks the promise %s", async (promise, build) => {
  const [stop, found] = [new AbortController(), []];
  const onFailure = (failure) => found.push(failure.promise) && failure.promise === promise && stop.abort();
  await simulate(build, { seeds: 500, onFailure, signal: stop.signal });
  expect(found).toContain(promise);
});

it("tells a failure as a short story, with the choices that it needs and a seed that repeats it", async () => {
  const build = ({ provider, pick }) => {
    pick("harmless", [false, true]);
    return { complete: provider("a"), hidesPersonalData: pick("claims", [false, true]) };
  };
  const { message } = await simulate(build).catch((error) => error);
  expect(message.split("\n")).toEqual([
    expect.stringMatching(/^Seed \d+ breaks the promise "private"\. Attempt 1 holds \S+ in the clear\.$/),
    "  Stack: simulated",
    "  Choices: claims = true",
    expect.stringMatching(/ms {2}call \d \(\w+ of \w+.*\): "Question/),
    expect.stringMatching(/attempt 1 at a, for call \d: 1 message, billed \$/),
    expect.stringMatching(/call \d gets "Answer/),
  ]);
  await expect(simulate(build, { firstSeed: Number(/\d+/.exec(message)[0]), seeds: 1 })).rejects.toThrow(message);
});

it("refuses bad options, a builder that gives nothing, and two runs at once", async () => {
  await expect(simulate(sound, { seeds: 0 })).rejects.toThrow('"seeds" must be a whole number');
  await expect(simulate(() => {})).rejects.toThrow("the builder must return a function");
  const running = simulate(sound, { seeds: 1 });
  await expect(simulate(sound)).rejects.toThrow("another simulation");
  await running;
});
