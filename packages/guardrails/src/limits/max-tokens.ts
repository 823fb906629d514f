import type { ChatRequest } from "@llayer/core";
import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import type { Guard } from "../guard.js";

export interface MaxTokensOptions {
  /** What to do with a request that asks for more: lower it to the cap, or block it. Default: "lower". */
  readonly whenOver?: "lower" | "block";
}

const outputLimitField = /^max_?(?:completion_?|output_?)?tokens$/i;

/**
 * Caps a request's `maxTokens`, and sets it where there is none.
 *
 * @example
 * guardrails({ input: [maxTokens(2_000)] });
 */
export function maxTokens(cap: number, options: MaxTokensOptions = {}): Guard {
  checkOptions("maxTokens", { cap }, { cap: accepts.required(accepts.integer(1)) });
  checkOptions("maxTokens", options, { whenOver: accepts.oneOf("lower", "block") });
  const isWithin = (asked: unknown): boolean => typeof asked === "number" && asked > 0 && asked <= cap;
  return {
    name: "maxTokens",
    input(request) {
      if (!rawLimits(request).every(isWithin)) {
        return { action: "block", reason: `Its providerOptions lift the cap of ${cap} output tokens.` };
      }
      if (isWithin(request.maxTokens)) return undefined;
      if (request.maxTokens !== undefined && options.whenOver === "block") {
        return { action: "block", reason: `Its maxTokens must be from 1 to ${cap}.` };
      }
      return { action: "rewrite", value: { ...request, maxTokens: cap }, reason: `maxTokens was set to ${cap}.` };
    },
  };
}

/** `providerOptions` are merged into the body, where they would win. Gemini and Bedrock nest theirs one level down. */
function rawLimits({ providerOptions }: ChatRequest): unknown[] {
  if (!providerOptions) return [];
  return Object.values(providerOptions)
    .filter(isRecord)
    .flatMap((body) => [body, body.generationConfig, body.generation_config, body.inferenceConfig])
    .filter(isRecord)
    .flatMap((fields) => Object.entries(fields))
    .filter(([name, value]) => value !== undefined && outputLimitField.test(name))
    .map(([, value]) => value);
}
