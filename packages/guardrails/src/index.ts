export type {
  Check,
  Finding,
  Guard,
  GuardContext,
  InputGuard,
  LiveCheck,
  LiveContext,
  OutputGuard,
  Verdict,
} from "./guard.js";
export * from "./injection/index.js";
export { type GuardrailsOptions, guardrails } from "./layer/guardrails.js";
export { type AllowedModelsOptions, allowedModels, allowedProviders } from "./limits/allowed.js";
export { type MaxTokensOptions, maxTokens } from "./limits/max-tokens.js";
export { isPinned } from "./limits/pinned.js";
export { maxLength, maxMessages, notEmpty } from "./limits/size.js";
export { type JudgeOptions, judge } from "./model-backed/judge.js";
export { type Moderate, type ModerationOptions, moderation } from "./model-backed/moderation.js";
export { failOpen, reportOnly } from "./modes.js";
export * from "./output/index.js";
