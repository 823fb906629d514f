import type {
  AllowedUrlsOptions,
  BannedTermsOptions,
  InjectionOptions,
  NoPromptLeakOptions,
  NoSecretsOptions,
  SafeHtmlOptions,
} from "@llayer/guardrails";
import { z } from "zod";
import type { GuardrailsConfig } from "../guards.js";
import * as is from "./values.js";

const guards = z.array(is.orFunction(is.opaque));
const blockOrRemove = z.enum(["block", "remove"]);

const named = is.options<GuardrailsConfig>({
  input: guards,
  output: guards,
  notEmpty: is.flag,
  maxMessages: is.count,
  maxLength: is.count,
  maxTokens: is.count,
  injection: is.layer<InjectionOptions>({ threshold: is.share }),
  bannedTerms: z.union([
    is.texts,
    is.options<BannedTermsOptions & { terms: unknown }>(
      { terms: is.texts, action: z.enum(["block", "mask"]), mask: z.string(), wholeWords: is.flag },
      "terms",
    ),
  ]),
  noSecrets: is.layer<NoSecretsOptions>({ values: is.texts, action: blockOrRemove }),
  noPromptLeak: is.layer<NoPromptLeakOptions>({
    canary: z.union([is.flag, is.text]),
    markers: is.texts,
    overlap: z.union([is.count, is.off]),
    reasoning: is.flag,
  }),
  allowedUrls: z.union([
    is.texts,
    is.options<AllowedUrlsOptions & { urls: unknown }>({ urls: is.texts, action: blockOrRemove }, "urls"),
  ]),
  safeHtml: is.layer<SafeHtmlOptions>({ action: z.enum(["escape", "remove"]), keepFormatting: is.flag }),
  allowedTools: is.texts,
  allowedModels: is.texts,
});

export const guardrails = z.union([named, is.off]);
