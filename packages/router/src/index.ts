export { type BalanceOptions, balance } from "./balance.js";
export { canned } from "./canned.js";
export type { FallbackOptions } from "./fail-over.js";
export { fallback } from "./fallback.js";
export { type RouteOptions, route } from "./route.js";
export type { Target } from "./target.js";
