export { checkConfig } from "./check-config.js";
export type { StackConfig, StackStores, StackTarget } from "./config.js";
export type { GuardrailsConfig } from "./guards.js";
export { provider } from "./provider.js";
export { type Stack, stack } from "./stack.js";
export { stackSchema } from "./stack-schema.js";
export type { TargetCircuit } from "./targets.js";
