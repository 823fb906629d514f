export { type BudgetLayer, budget } from "./budget.js";
export { type MemoryBudgetStoreOptions, memoryBudgetStore } from "./memory-store.js";
export type { BudgetAlert, BudgetLimit, BudgetOptions } from "./options.js";
export type { BudgetStatus } from "./status.js";
