export type { RetryBudgetOptions } from "./budget.js";
export { type RetryOptions, retry } from "./retry.js";
