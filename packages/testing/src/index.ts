export { type CheckProviderOptions, checkProvider } from "./check-provider/index.js";
export type { ExpectedReading, Recording } from "./check-provider/recording.js";
