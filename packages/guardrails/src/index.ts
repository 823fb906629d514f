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
export { type BannedTermsOptions, bannedTerms } from "./injection/banned-terms.js";
export { fence } from "./injection/fence.js";
export { type InjectionOptions, injection } from "./injection/injection.js";
export { type InjectionScore, injectionScore } from "./injection/score.js";
export type { InjectionSignal } from "./injection/signals.js";
export { type GuardrailsOptions, guardrails } from "./layer/guardrails.js";
export { type AllowedModelsOptions, allowedModels, allowedProviders } from "./limits/allowed.js";
export { type MaxTokensOptions, maxTokens } from "./limits/max-tokens.js";
export { isPinned } from "./limits/pinned.js";
export { maxLength, maxMessages, notEmpty } from "./limits/size.js";
export { type JudgeOptions, judge } from "./model-backed/judge.js";
export { type Moderate, type ModerationOptions, moderation } from "./model-backed/moderation.js";
export { failOpen, reportOnly } from "./modes.js";
export { allowedTools, type ToolRule } from "./output/allowed-tools.js";
export { type AllowedUrlsOptions, allowedUrls } from "./output/allowed-urls.js";
export { type GroundedOptions, grounded } from "./output/grounded.js";
export { type NoPromptLeakOptions, noPromptLeak } from "./output/no-prompt-leak.js";
export { type NoSecretsOptions, noSecrets } from "./output/no-secrets.js";
export { type SafeHtmlOptions, safeHtml } from "./output/safe-html.js";
