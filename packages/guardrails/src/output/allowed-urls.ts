import { accepts, checkOptions } from "@llayer/core/kit";
import type { Guard } from "../guard.js";
import { attributeRule } from "./urls/attributes.js";
import { bareRule, wholeArgumentRule } from "./urls/bare.js";
import { markdownRule } from "./urls/markdown.js";
import { urlPolicy } from "./urls/policy.js";

export interface AllowedUrlsOptions {
  /** Block the reply, or take the URL out of it. Default: "block". */
  readonly action?: "block" | "remove";
}

/**
 * Lets a reply point only at the given hosts, prefixes and schemes. Nothing is fetched.
 *
 * @example
 * guardrails({ output: [allowedUrls(["example.com", "*.example.com", "https://example.org/docs", "mailto:"])] });
 */
export function allowedUrls(hostsOrPrefixes: readonly string[], options: AllowedUrlsOptions = {}): Guard {
  checkOptions("allowedUrls", { hostsOrPrefixes }, { hostsOrPrefixes: accepts.required(accepts.list(accepts.text)) });
  checkOptions("allowedUrls", options, { action: accepts.oneOf("block", "remove") });
  const isAllowed = urlPolicy(hostsOrPrefixes);
  const finding = { reason: "The reply has a URL that is not on the allow list." };
  return {
    name: "allowedUrls",
    live(context) {
      const refuse = (): void => (options.action === "remove" ? context.rewrote(finding) : context.block(finding));
      const rules = [markdownRule, attributeRule, bareRule].map((make) => make(isAllowed, refuse));
      return {
        rules: (channel) => (channel === "data" ? [...rules, wholeArgumentRule(isAllowed, refuse)] : rules),
        rewrites: options.action === "remove",
      };
    },
  };
}
