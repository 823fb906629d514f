// What the models of xAI, Mistral and Groq take. In each table the first match wins, and the last row is for the
// newest and the unknown. `npm run compare-models` checks the tables against their sources.
import type { ToolCallIds } from "@llayer/stream-normalizer";
import type { Dialect } from "../dialect.js";

type Table = readonly (readonly [RegExp, Dialect])[];

function lookUpIn(table: Table): (model: string) => Dialect {
  return (model) => table.find(([pattern]) => pattern.test(model))?.[1] ?? {};
}

/** Efforts: the catalogue and guide of `@ai-sdk/xai`. Reasoning models refuse `stop`. */
export const xaiModel = lookUpIn([
  [/^grok-2|non-reasoning/, { efforts: [] }],
  // For grok-build, the source is xAI's own 400: "does not support parameter reasoningEffort".
  [/^grok-(4\.20(?!.*multi-agent)|build)/, { efforts: [], maxStops: 0 }],
  [/^grok-4\.3(?!\d)/, { efforts: ["none", "low", "medium", "high"], maxStops: 0 }],
  [/^grok-(3|code|4($|-|\.5(?!\d)|\.20))/, { efforts: ["low", "medium", "high"], maxStops: 0 }],
  [/./, { efforts: ["low", "medium", "high", "xhigh"], maxStops: 0 }],
]);

export const mistralIds: ToolCallIds = { pattern: /^[A-Za-z0-9]{9}$/, length: 9 };

/** Efforts: the catalogue of `@ai-sdk/mistral`, in which only Magistral reasons among the models dated before 2026. */
export const mistralModel = lookUpIn([
  [/^magistral/, { efforts: ["none", "high"] }],
  [/^(codestral|devstral|ministral|pixtral|voxtral|open-|mistral-(code|large-latest))|-2[345]\d\d$/, { efforts: [] }],
  [/^mistral-large/, { efforts: ["low", "medium", "high"] }],
  [/./, { efforts: ["none", "high"] }],
]);

/**
 * Efforts and schemas: the catalogue and guide of `@ai-sdk/groq`, by which only the newer models take a schema.
 * Ceilings: the model profiles of `@langchain/groq`.
 */
export const groqModel = lookUpIn([
  [/gpt-oss/, { efforts: ["low", "medium", "high"], maxOutput: 65_536 }],
  [/qwen3-32b|qwq/, { efforts: ["none"], json: "object", maxOutput: 16_384 }],
  [/qwen/, { efforts: ["none"] }],
  [/kimi-k2-instruct/, { efforts: [], maxOutput: 16_384 }],
  [/llama-4/, { efforts: [], maxOutput: 8_192 }],
  [/llama-3\.3|saba/, { efforts: [], json: "object", maxOutput: 32_768 }],
  [/llama-3\.1/, { efforts: [], json: "object", maxOutput: 131_072 }],
  [/llama3|gemma2|r1-distill-llama/, { efforts: [], json: "object", maxOutput: 8_192 }],
  [/./, { efforts: [] }],
]);
