import type { LimitCharge, LimitStore } from "@llayer/core";
import { eventually, expectSame, expectThat, type Scenarios } from "./scenario.js";

const hourMs = 3_600_000;

function charge(amount: number, key = "a", capacity = 10, windowMs = hourMs): LimitCharge {
  return { key, amount, capacity, windowMs };
}

async function fits(store: LimitStore, name: string, ...charges: LimitCharge[]): Promise<boolean> {
  return (await store.reserveLimits(name, { id: crypto.randomUUID(), leaseMs: 0, charges })).granted;
}

async function expectRoom(store: LimitStore, name: string, room: number): Promise<void> {
  expectThat(!(await fits(store, name, charge(room + 1))), `there should be room for only ${room}`);
  expectThat(await fits(store, name, charge(room)), `there should be room for ${room}`);
}

export const limitScenarios: Scenarios<LimitStore> = {
  "admits exactly the capacity to callers at once": async (store, name) => {
    const verdicts = await Promise.all(Array.from({ length: 50 }, () => fits(store, name, charge(1))));
    expectSame(verdicts.filter(Boolean).length, 10, "the number admitted");
    expectThat(await fits(store, `${name}-other`, charge(10)), "another name should have its own counters");
  },
  "counts all charges or none, and names the longest wait": async (store, name) => {
    const full = [charge(10, "short", 10, 60_000), charge(10, "long")];
    await fits(store, name, ...full);
    const verdict = await store.reserveLimits(name, { id: "1", leaseMs: 0, charges: [charge(5), ...full] });
    expectThat(!verdict.granted && verdict.key === "long", "the refusal should name the counter with the longest wait");
    expectThat(verdict.retryAfterMs > hourMs - 60_000 && verdict.retryAfterMs <= hourMs, "the wait should be an hour");
    expectThat(await fits(store, name, charge(10)), "a refused reservation should count nothing");
  },
  "keeps the count when the capacity changes": async (store, name) => {
    await fits(store, name, charge(4, "a", 4));
    await expectRoom(store, name, 6);
  },
  "gives a surplus back once, and nothing for an unknown id": async (store, name) => {
    await store.reserveLimits(name, { id: "1", leaseMs: hourMs, charges: [charge(8)] });
    for (const id of ["unknown", "1", "1"])
      await store.settleLimits(name, { id, charges: [charge(id === "1" ? 5 : 0)] });
    await expectRoom(store, name, 5);
  },
  "counts an excess past the capacity": async (store, name) => {
    await store.reserveLimits(name, { id: "1", leaseMs: hourMs, charges: [charge(2)] });
    await store.settleLimits(name, { id: "1", charges: [charge(25)] });
    expectThat(!(await fits(store, name, charge(6, "a", 30))), "all 25 should be counted");
    expectThat(await fits(store, name, charge(5, "a", 30)), "only 25 should be counted");
  },
  "frees a reservation that is never settled, after a whole window": async (store, name) => {
    const all = charge(10, "a", 10, 500);
    const startedAt = Date.now();
    await store.reserveLimits(name, { id: "1", leaseMs: hourMs, charges: [all] });
    await eventually("the window's end", () => fits(store, name, all));
    expectThat(Date.now() - startedAt >= 490, "the allowance came back before the window had passed");
  },
};
