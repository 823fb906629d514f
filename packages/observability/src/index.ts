export { type ObserveOptions, observe } from "./observe.js";
export type { CallContent, CallRecord, Spend, TimedNote } from "./record.js";
