export { type BannedTermsOptions, bannedTerms } from "./banned-terms.js";
export { fence } from "./fence.js";
export { type InjectionOptions, injection } from "./injection.js";
export { type InjectionScore, injectionScore } from "./score.js";
export type { InjectionSignal } from "./signals.js";
