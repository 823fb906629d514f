export { allowedTools, type ToolRule } from "./allowed-tools.js";
export { type AllowedUrlsOptions, allowedUrls } from "./allowed-urls.js";
export { type GroundedOptions, grounded } from "./grounded.js";
export { type NoPromptLeakOptions, noPromptLeak } from "./no-prompt-leak.js";
export { type NoSecretsOptions, noSecrets } from "./no-secrets.js";
export { type SafeHtmlOptions, safeHtml } from "./safe-html.js";
