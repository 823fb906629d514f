export { type CachePrefixOptions, cachePrefix } from "./cache-prefix.js";
export { type ParsePromptOptions, parsePrompt } from "./parse.js";
export { type Prompt, type PromptOptions, prompt } from "./prompt.js";
export type { MessageSlot, MessageTemplate } from "./sections.js";
export type { PromptSettings } from "./settings.js";
export type { VariableDeclarations, VariablesSchema } from "./variables.js";
