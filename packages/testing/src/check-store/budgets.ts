import type { BudgetCounter, BudgetReservation, BudgetStore } from "@llayer/core";
import { eventually, expectSame, expectThat, type Scenarios } from "./scenario.js";

// Months, so that a period seldom ends in the middle of a scenario.
const counter: BudgetCounter = { key: "a", per: "month", capacity: 10 };
const counters = [counter];

function claim(id: string, amount: number, rest: Partial<BudgetReservation> = {}): BudgetReservation {
  return { id, leaseMs: 60_000, amount, minAmount: amount, counters, ...rest };
}

async function grant(
  store: BudgetStore,
  name: string,
  reservation: BudgetReservation,
): Promise<{ amount: number; at: number }> {
  const verdict = await store.reserveBudget(name, reservation);
  expectThat(verdict.granted, `a reservation of ${reservation.amount} should be granted`);
  return { amount: verdict.amount, at: verdict.at };
}

async function expectBalance(
  store: BudgetStore,
  name: string,
  spent: number,
  reserved: number,
  of = counter,
): Promise<void> {
  const [balance] = await store.readBudget(name, [of]);
  expectSame({ spent: balance?.spent, reserved: balance?.reserved }, { spent, reserved }, "the balance");
}

export const budgetScenarios: Scenarios<BudgetStore> = {
  "admits exactly the capacity to callers at once": async (store, name) => {
    const verdicts = await Promise.all(
      Array.from({ length: 50 }, (_, id) => store.reserveBudget(name, claim(`${id}`, 1))),
    );
    expectSame(verdicts.filter(({ granted }) => granted).length, 10, "the number admitted");
    await expectBalance(store, name, 0, 10);
    await expectBalance(store, `${name}-other`, 0, 0);
  },
  "reserves in all counters or none, and names the last to reset": async (store, name) => {
    const full: BudgetCounter[] = [
      { key: "short", per: "second", capacity: 1 },
      { key: "long", per: "month", capacity: 1 },
    ];
    const verdict = await store.reserveBudget(name, claim("1", 2, { counters: [counter, ...full] }));
    expectThat(
      !verdict.granted && verdict.key === "long" && verdict.retryAfterMs > 0,
      "the refusal should name the month",
    );
    await expectBalance(store, name, 0, 0);
  },
  "grants the smallest room, down to the least that is of use": async (store, name) => {
    const open: BudgetCounter = { key: "open", per: "month" };
    await store.settleBudget(name, { id: "0", amount: 3, counters });
    const { amount } = await grant(store, name, claim("1", 50, { minAmount: 7, counters: [open, counter] }));
    expectSame(amount, 7, "the amount granted");
    await expectBalance(store, name, 0, 7, open);
  },
  "settles once, past the capacity too, and repeats its answer": async (store, name) => {
    const first = { id: "1", counters, ...(await grant(store, name, claim("1", 8))) };
    expectSame(await store.settleBudget(name, { ...first, amount: 25 }), [25], "the spend");
    expectSame(await store.settleBudget(name, { id: "2", amount: 5, counters }), [30], "the spend with an unknown id");
    expectSame(await store.settleBudget(name, { ...first, amount: 25 }), [25], "the repeated answer");
    await store.renewBudget(name, { ...first, leaseMs: 60_000 });
    await expectBalance(store, name, 30, 0);
  },
  "frees a lapsed reservation but not a renewed one, and still records its spend": async (store, name) => {
    const renewed = await grant(store, name, claim("1", 3, { leaseMs: 200 }));
    await store.renewBudget(name, { id: "1", leaseMs: 60_000, counters, ...renewed });
    const { at } = await grant(store, name, claim("2", 4, { leaseMs: 200 }));
    await eventually("the lapse", async () => (await store.readBudget(name, counters))[0]?.reserved !== 7);
    await store.settleBudget(name, { id: "2", amount: 2, counters, at });
    await expectBalance(store, name, 2, 3);
  },
  "settles in the period reserved": async (store, name) => {
    const brief: BudgetCounter = { key: "brief", per: "second", capacity: 10 };
    const { at } = await grant(store, name, claim("1", 10, { counters: [brief, counter] }));
    await eventually(
      "the next second",
      async () => ((await store.readBudget(name, [brief]))[0]?.resetsAt ?? 0) > at + 1_000,
    );
    await store.settleBudget(name, { id: "1", amount: 6, counters: [brief, counter], at });
    await expectBalance(store, name, 0, 0, brief);
    await expectBalance(store, name, 6, 0);
  },
  "counts large amounts exactly, in calendar months": async (store, name) => {
    const large = [{ ...counter, capacity: 9e15 }];
    const { at } = await grant(store, name, claim("1", 1e15 + 1, { counters: large }));
    await store.settleBudget(name, { id: "2", amount: 7e15 + 1, counters });
    const resetsAt = Date.UTC(new Date(at).getUTCFullYear(), new Date(at).getUTCMonth() + 1);
    expectSame(await store.readBudget(name, large), [{ spent: 7e15 + 1, reserved: 1e15 + 1, resetsAt }], "the balance");
  },
};
