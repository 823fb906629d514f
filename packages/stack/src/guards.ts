import type { Layer } from "@llayer/core";
import {
  type AllowedUrlsOptions,
  allowedTools,
  allowedUrls,
  type BannedTermsOptions,
  bannedTerms,
  type GuardrailsOptions,
  guardrails,
  type InjectionOptions,
  injection,
  maxLength,
  maxMessages,
  maxTokens,
  type NoPromptLeakOptions,
  type NoSecretsOptions,
  noPromptLeak,
  noSecrets,
  notEmpty,
  type SafeHtmlOptions,
  safeHtml,
} from "@llayer/guardrails";
import { at, makeLayer } from "./make-layer.js";

/** Guards by name, as a file can give them, all off by default. They run before those in `input` and `output`. */
export interface GuardrailsConfig extends GuardrailsOptions {
  /** Refuses an empty reply. */
  readonly notEmpty?: boolean;
  readonly maxMessages?: number;
  /** Characters in a request. */
  readonly maxLength?: number;
  /** The cap on a request's `maxTokens`. */
  readonly maxTokens?: number;
  readonly injection?: InjectionOptions | boolean;
  /** Checked in requests and in replies. */
  readonly bannedTerms?: readonly string[] | (BannedTermsOptions & { readonly terms: readonly string[] });
  readonly noSecrets?: NoSecretsOptions | boolean;
  readonly noPromptLeak?: NoPromptLeakOptions | boolean;
  /** Hosts or prefixes that a reply may link to. */
  readonly allowedUrls?: readonly string[] | (AllowedUrlsOptions & { readonly urls: readonly string[] });
  readonly safeHtml?: SafeHtmlOptions | boolean;
  /** The tools that a reply may call. */
  readonly allowedTools?: readonly string[];
  /** Checked on each target, where the provider's own model is known. */
  readonly allowedModels?: readonly string[];
}

export function guardLayer(config: GuardrailsConfig): Layer | undefined {
  const banned = makeLayer("guardrails.bannedTerms", config.bannedTerms, (given) => {
    const { terms, ...options } = "terms" in given ? given : { terms: given };
    return bannedTerms(terms, options);
  });
  // The cheap checks of size come first, so that an oversized request is never scanned.
  const input = [
    config.maxMessages ? maxMessages(config.maxMessages) : undefined,
    config.maxLength ? maxLength(config.maxLength) : undefined,
    config.maxTokens ? maxTokens(config.maxTokens) : undefined,
    banned,
    makeLayer("guardrails.injection", config.injection, injection),
    ...(config.input ?? []),
  ].filter((guard) => guard !== undefined);
  const output = [
    banned,
    makeLayer("guardrails.noSecrets", config.noSecrets, noSecrets),
    makeLayer("guardrails.noPromptLeak", config.noPromptLeak, noPromptLeak),
    makeLayer("guardrails.allowedUrls", config.allowedUrls, (given) => {
      const { urls, ...options } = "urls" in given ? given : { urls: given };
      return allowedUrls(urls, options);
    }),
    makeLayer("guardrails.safeHtml", config.safeHtml, safeHtml),
    makeLayer("guardrails.allowedTools", config.allowedTools, (names) =>
      allowedTools(Object.fromEntries(names.map((name) => [name, true]))),
    ),
    config.notEmpty ? notEmpty() : undefined,
    ...(config.output ?? []),
  ].filter((guard) => guard !== undefined);
  return input.length + output.length > 0 ? at("guardrails", () => guardrails({ input, output })) : undefined;
}
