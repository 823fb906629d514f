import { memoryBreakerStore } from "@llayer/circuit-breaker";
import { describeWith } from "@llayer/test-preset";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { runAt, serverAndClient } from "../../test/server.js";
import { redisStores } from "../index.js";
import { keyNamer } from "../keys.js";
import { breakerStore } from "./breakers.js";
import { budgetStore } from "./budgets.js";

const keyOf = keyNamer("llayer");

describeWith("redis", "the scripts", () => {
  it("move circuits as the memory store does", async () => {
    const { client } = await serverAndClient();
    let now = Date.UTC(2030, 0);
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const stores = [
      memoryBreakerStore(),
      breakerStore(
        runAt(client, () => now),
        keyOf,
      ),
    ];
    const step = fc.record({
      waitMs: fc.constantFrom(1, 1, 1, 7, 40, 300),
      key: fc.constantFrom("a", "a", "a", "b c", "d"),
      outcome: fc.constantFrom(undefined, undefined, undefined, "failure", "failure", "success", "neutral"),
      pick: fc.nat(3),
      retryAfterMs: fc.constantFrom(0, 0, 250, 5000),
    });
    const seen = new Set();
    for (const failures of [0, 2, 4]) {
      const name = `n${failures}`;
      const timing = { windowMs: 501, cooldownMs: 100, maxCooldownMs: 700, probeMs: 150 };
      const rules = { failures, failureRate: 0.5, minCalls: 4, maxKeys: 2, ...timing };
      const running = [];
      for (const { waitMs, key, outcome, pick, retryAfterMs } of fc.sample(step, { seed: failures, numRuns: 700 })) {
        now += waitMs;
        const call = outcome && running.splice(pick % running.length, 1)[0];
        const id = call?.id ?? `${now}`;
        const answers = await Promise.all(
          stores.map((store, index) =>
            call
              ? store.report(name, call.key, { id, ticket: call.tickets[index], outcome, retryAfterMs }, rules)
              : store.admit(name, key, id, rules),
          ),
        );
        const [expected, actual] = answers;
        if ("ticket" in expected) running.push({ id, key, tickets: answers.map(({ ticket }) => ticket) });
        expect({ ...actual, ticket: 0 }).toEqual({ ...expected, ticket: 0 });
        seen.add(expected.reason ? `by ${expected.reason}` : expected.type);
      }
      expect(new Set(await stores[1].circuits(name))).toEqual(new Set(await stores[0].circuits(name)));
    }
    expect([...seen].sort().join()).toBe("by failureRate,by failures,by probe,closed,full,none,pass,probe,refused");
  }, 30_000);

  it("end months where the calendar does", async () => {
    const { client } = await serverAndClient();
    for (const year of [2027, 2028, 2100, 2400]) {
      for (let month = 0; month < 12; month++) {
        const resetsAt = Date.UTC(year, month + 1);
        for (const at of [Date.UTC(year, month), resetsAt - 1]) {
          const store = budgetStore(
            runAt(client, () => at),
            keyOf,
          );
          expect(await store.readBudget("n", [{ key: "", per: "month" }])).toMatchObject([{ resetsAt }]);
        }
      }
    }
  });

  it("keep 16-digit amounts exact", async () => {
    const { budgets, limits } = redisStores((await serverAndClient()).client);
    const capacity = 8_999_999_999_999_999;
    const counters = [{ key: "", per: "month", capacity }] as const;
    await budgets.settleBudget("n", { id: "a", amount: capacity - 3, counters });
    const verdict = await budgets.reserveBudget("n", { id: "b", leaseMs: 9000, amount: 9, minAmount: 1, counters });
    expect(verdict).toMatchObject({ amount: 3 });
    const take = (amount) =>
      limits.reserveLimits("n", { id: "", leaseMs: 0, charges: [{ key: "", amount, capacity, windowMs: 9000 }] });
    const verdicts = [await take(capacity - 3), await take(4), await take(3)];
    expect(verdicts.map(({ granted }) => granted)).toEqual([true, false, true]);
  });

  it("miss on a damaged or wrong-typed cache key, and replace it", async () => {
    const { client } = await serverAndClient();
    const { cache } = redisStores(client);
    const write = () => cache.set("n", "k", "answer", { ttlMs: 60_000, tags: ["t"] });
    await write();
    const keys = await client.keys("*");
    expect(keys).toHaveLength(4);
    for (const key of keys) {
      for (const damage of [() => client.set(key, '"cut'), () => client.multi().del(key).rpush(key, "x").exec()]) {
        await damage();
        expect(await cache.get("n", "k")).toBeUndefined();
        await write();
        expect(await cache.get("n", "k")).toBe("answer");
      }
    }
  });

  it("refuse only the callers of a damaged budget key, and settle a running call in its other counters", async () => {
    const { client } = await serverAndClient();
    const { budgets } = redisStores(client, { timeoutMs: 5000 });
    const damages = [
      ["totals", (key: string) => client.set(key, "text")],
      ["leases", (key: string) => client.set(key, "text")],
      ["totals", (key: string) => client.hset(key, "spent", "a lot")],
    ] as const;
    for (const [at, [part, damage]] of damages.entries()) {
      const name = `n${at}`;
      const of = (user: string) => ["all", user].map((key) => ({ key, per: "month" as const, capacity: 9 }));
      const reserve = async (id: string, user: string) =>
        budgets.reserveBudget(name, { id, leaseMs: 60_000, amount: 5, minAmount: 5, counters: of(user) });
      await reserve("running", "bad");
      await damage(keyOf("budgets", [name], part, "bad"));
      await expect(reserve("refused", "bad")).rejects.toThrow("wrong type or content");
      expect(await budgets.settleBudget(name, { id: "running", amount: 3, counters: of("bad") })).toEqual([3, 0]);
      expect(await reserve("other", "good")).toMatchObject({ granted: true });
    }
  });

  it("list and remove more than a page, leaving no key", async () => {
    const { client } = await serverAndClient();
    const { cache, conversations } = redisStores(client, { timeoutMs: 5000 });
    const ids = Array.from({ length: 1001 }, (_, index) => `id ${index}`);
    await Promise.all(ids.map((id) => cache.set("n", id, "", { ttlMs: 60_000, tags: ["t"] })));
    await cache.invalidate("n", "t");
    expect(await client.dbsize()).toBe(0);
    const write = { revision: "r", data: "", ttlMs: 60_000, owners: ["o"] };
    await Promise.all(ids.map((id) => conversations.open("n", id, write)));
    expect([...(await conversations.list("n", "o"))].sort()).toEqual(ids.sort());
  });
});
