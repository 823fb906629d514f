export { type BudgetLayer, budget } from "./budget/budget.js";
export { type MemoryBudgetStoreOptions, memoryBudgetStore } from "./budget/memory-store.js";
export type { BudgetAlert, BudgetLimit, BudgetOptions } from "./budget/options.js";
export type { BudgetStatus } from "./budget/status.js";
export { type CostLayer, type CostOptions, type CostReport, cost } from "./cost.js";
export { type CostEstimate, type EstimateOptions, estimateCost } from "./estimate.js";
export { type ModelInfo, modelInfo } from "./model-info.js";
export type { FullPrice, Price, Prices } from "./prices.js";
export type { CostTotal, CostTotals } from "./totals.js";
