export { type CircuitBreaker, circuitBreaker } from "./circuit-breaker.js";
export type { CircuitStatus } from "./keys.js";
export { memoryBreakerStore } from "./memory-store.js";
export type { CircuitBreakerOptions } from "./options.js";
