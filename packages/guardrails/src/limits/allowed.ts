import { accepts, checkOptions, otherModelsOf, type Rule } from "@llayer/core/kit";
import type { Guard } from "../guard.js";
import { isPinned } from "./pinned.js";

export interface AllowedModelsOptions {
  /** Allow only names that `isPinned` accepts. Default: false. */
  readonly pinned?: boolean;
}

const modelPattern: Rule = {
  expected: 'a model name, which may end in "*"',
  test: (value) => typeof value === "string" && value !== "" && !value.slice(0, -1).includes("*"),
};

/**
 * Allows only these models. A name that ends in `*` is a prefix. Beneath a router, put it on each target.
 *
 * @example
 * guardrails({ input: [allowedModels(["gpt-4o-*"], { pinned: true })] });
 */
export function allowedModels(models: readonly string[], options: AllowedModelsOptions = {}): Guard {
  checkOptions("allowedModels", { models }, { models: accepts.required(accepts.list(modelPattern, 1)) });
  checkOptions("allowedModels", options, { pinned: accepts.boolean });
  const names = new Set(models);
  const prefixes = models.filter((name) => name.endsWith("*")).map((name) => name.slice(0, -1));

  function objectionTo(model: unknown): string | undefined {
    if (typeof model !== "string") return "It names no model. Put this guard beneath whatever sets the model.";
    if (!names.has(model) && !prefixes.some((prefix) => model.startsWith(prefix))) {
      return `Its model is not one of ${[...names].join(", ")}.`;
    }
    return options.pinned && !isPinned(model) ? "Its model is not pinned to a version." : undefined;
  }

  return {
    name: "allowedModels",
    input(request) {
      const reason = [request.model, ...otherModelsOf(request)].map(objectionTo).find(Boolean);
      return reason === undefined ? undefined : { action: "block", reason };
    },
  };
}

/**
 * Allows only these providers, by the names that `explain` gives. Beneath a router, put it on each target.
 *
 * @example
 * guardrails({ input: [allowedProviders(["anthropic", "bedrock"])] });
 */
export function allowedProviders(providers: readonly string[]): Guard {
  checkOptions("allowedProviders", { providers }, { providers: accepts.required(accepts.list(accepts.text, 1)) });
  const names = new Set(providers);
  return {
    name: "allowedProviders",
    input(_request, { provider }) {
      if (provider === undefined) {
        return { action: "block", reason: "The provider is not known here. Put this guard on each target." };
      }
      if (names.has(provider)) return undefined;
      return { action: "block", reason: `The provider ${provider} is not one of ${[...names].join(", ")}.` };
    },
  };
}
