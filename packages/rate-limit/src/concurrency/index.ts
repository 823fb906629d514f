export { concurrency } from "./concurrency.js";
export { memorySlots } from "./memory-slots.js";
export type { ConcurrencyOptions } from "./options.js";
