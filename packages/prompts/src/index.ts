export type { CountTokens } from "./allowance.js";
export { type CachePrefixOptions, cachePrefix } from "./cache-prefix.js";
export { type Compressed, type CompressOptions, compress } from "./compress/compress.js";
export {
  type Feedback,
  type FeedbackOptions,
  type FeedbackWithLift,
  feedback,
  type Scores,
  type SharedFeedback,
  type SharedFeedbackOptions,
} from "./feedback/feedback.js";
export type { Lift, LiftOptions } from "./feedback/lift.js";
export type { VariantReport } from "./feedback/report.js";
export { type Example, type FewShotOptions, fewShot } from "./few-shot.js";
export { type Citations, type Grounding, grounding, type Source } from "./grounding/grounding.js";
export { type ParsePromptOptions, parsePrompt } from "./parse.js";
export { type Prompt, type PromptOptions, prompt } from "./prompt.js";
export type { LabelChange } from "./registry/label.js";
export {
  type PromptSelector,
  type Registry,
  type RegistryOptions,
  registry,
  type VersionedRegistry,
} from "./registry/registry.js";
export type { Release } from "./registry/release.js";
export type { PromptVersion } from "./registry/version-store.js";
export type { PromptSettings } from "./settings.js";
export type { MessageSlot, MessageTemplate } from "./template/sections.js";
export type { VariableDeclarations, VariablesSchema } from "./variables.js";
