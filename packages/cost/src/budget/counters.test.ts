import { type BudgetStore, type By, type Complete, completion } from "@llayer/core";
import { expect, it } from "vitest";
import { type BudgetLimit, budget, memoryBudgetStore } from "../index.js";

const prices = { m: { input: 0, output: 1_000 } };
const dollar = { model: "m", messages: [], maxTokens: 1_000 };
const answers: Complete = async () => completion("ok", { usage: { inputTokens: 0, outputTokens: 1_000 } });
const byField =
  (field: string): By =>
  (_request, call) =>
    call?.metadata?.[field];
const sharing = (store: BudgetStore, ...limits: Omit<BudgetLimit, "per">[]) =>
  budget({ limits: limits.map((limit) => ({ ...limit, per: "month" })), prices, name: "n", store });
const spentBy = async (layer: ReturnType<typeof budget>, metadata: Record<string, string>) =>
  (await layer.status({ metadata })).map(({ spent }) => spent);

it("keeps two closures of one factory apart, and counts what they spent under one key", async () => {
  const store = memoryBudgetStore();
  await sharing(store, { usd: 9, by: byField("tenant") })(answers)(dollar, { metadata: { tenant: "acme" } });
  const layer = sharing(store, { usd: 1, by: byField("user") }, { usd: 2, by: byField("tenant") });
  await layer(answers)(dollar, { metadata: { user: "1", tenant: "acme" } });
  expect(await spentBy(layer, { user: "2", tenant: "1" })).toEqual([0, 0]);
  expect(await spentBy(layer, { user: "1", tenant: "acme" })).toEqual([1, 2]);
  await expect(layer(answers)(dollar, { metadata: { user: "2", tenant: "acme" } })).rejects.toThrow("$2 per month");
});

it("keeps a limit's spend when it is given a name, and then when its function is edited", async () => {
  const store = memoryBudgetStore();
  const metadata = { user: "u" };
  await sharing(store, { usd: 9, by: byField("user") })(answers)(dollar, { metadata });
  const named = sharing(store, { usd: 9, by: byField("user"), name: "users" });
  await named(answers)(dollar, { metadata });
  expect(await spentBy(named, metadata)).toEqual([2]);
  expect(await spentBy(sharing(store, { usd: 9, by: (_, c) => c?.metadata?.user, name: "users" }), metadata)).toEqual([
    1,
  ]);
  expect(() => sharing(store, { usd: 1, by: "user", name: "a" }, { usd: 1, name: "a" })).toThrow('named "a"');
});

it("refuses only the callers of a key that the store rejects, and still counts what they spent", async () => {
  const inner = memoryBudgetStore();
  let isDamaged = false;
  const check = (counters: readonly { key: string }[]): void => {
    if (isDamaged && counters.some(({ key }) => key.endsWith("=bad"))) throw new Error("WRONGTYPE");
  };
  const store: BudgetStore = {
    ...inner,
    reserveBudget: async (name, asked) => check(asked.counters) ?? inner.reserveBudget(name, asked),
    settleBudget: async (name, asked) => check(asked.counters) ?? inner.settleBudget(name, asked),
  };
  const layer = budget({
    limits: [
      { usd: 3, per: "month" },
      { usd: 3, per: "month", by: "user" },
    ],
    prices,
    name: "n",
    store,
    whenStoreFails: "allow",
  });
  const as = (user: string) => layer(answers)(dollar, { metadata: { user } });
  isDamaged = true;
  await as("bad");
  await as("good");
  expect(await spentBy(layer, { user: "good" })).toEqual([2, 1]);
  await as("good");
  await expect(as("good")).rejects.toMatchObject({ code: "limit" });
});
