import type { Complete } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { hostProvider, type OpenAIOptions, optionRules } from "./host.js";
import { dialectByModel } from "./openai.js";

export interface CompatibleOptions extends OpenAIOptions {
  /** The `provider` of completions and errors, and the key in `providerOptions`. */
  readonly name: string;
  /** The address before `/chat/completions`. */
  readonly baseUrl: string;
  /** The field that carries `maxTokens`. Default: "max_completion_tokens" for OpenAI's models, or else "max_tokens". */
  readonly maxTokensField?: "max_tokens" | "max_completion_tokens";
}

const rules = {
  ...optionRules,
  name: accepts.required(accepts.text),
  baseUrl: accepts.required(optionRules.baseUrl),
  maxTokensField: accepts.oneOf("max_tokens", "max_completion_tokens"),
};

/**
 * Any host that speaks OpenAI's format. It reads no variable, and with no `apiKey` it sends no key.
 *
 * @example
 * const complete = compatible({ name: "lm-studio", baseUrl: "http://localhost:1234/v1" });
 */
export function compatible(options: CompatibleOptions): Complete {
  checkOptions("compatible", options, rules);
  const { name, maxTokensField, ...rest } = options;
  const chosen = maxTokensField && { maxTokensField };
  return hostProvider(
    {
      name,
      baseUrl: {},
      apiKey: { optional: true },
      dialect: (model) => ({ ...dialectByModel(model, {}), ...chosen }),
    },
    rest,
  );
}
