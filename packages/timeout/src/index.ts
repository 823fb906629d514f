export type { TimeLimit, TimeoutOptions } from "./limits.js";
export { timeout } from "./timeout.js";
