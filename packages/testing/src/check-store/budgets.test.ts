import type { BudgetStore } from "@llayer/core";
import { expect, it } from "vitest";
import { memoryBudgetStore, memoryCounters } from "../../../cost/src/budget/memory-store.js";
import { budgetScenarios } from "./budgets.js";

const check = (store: BudgetStore) =>
  Promise.all(Object.entries(budgetScenarios).map(([name, scenario]) => scenario(store, name)));

it.concurrent("passes the memory store", async () => {
  await expect(check(memoryBudgetStore())).resolves.toBeDefined();
});

it.concurrent.each<[string, Partial<BudgetStore>]>([
  ["grants everything", { reserveBudget: (_, { amount }) => ({ granted: true, amount, at: Date.now() }) }],
  ["never renews", { renewBudget() {} }],
  ["counts a repeated settlement", memoryCounters(100)],
])("fails a store that %s", async (_, fault) => {
  await expect(check({ ...memoryBudgetStore(), ...fault })).rejects.toThrow("should");
});
