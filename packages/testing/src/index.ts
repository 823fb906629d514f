export { type CheckProviderOptions, checkProvider } from "./check-provider/index.js";
export type { ExpectedReading, Recording } from "./check-provider/recording.js";
export type { SimulatorReply } from "./simulator/answer.js";
export type { Fault, FaultDetails } from "./simulator/faults.js";
export { type Simulator, simulator } from "./simulator/index.js";
export type { SimulatorTotals } from "./simulator/ledger.js";
export type { SimulatorOptions } from "./simulator/options.js";
export type { ServedRequest, SimulatorRequest } from "./simulator/request.js";
