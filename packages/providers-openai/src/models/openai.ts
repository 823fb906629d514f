// What OpenAI's models take. `npm run compare-models` checks this table against its sources.
import type { ToolCallIds } from "@llayer/stream-normalizer";

export type Effort = "none" | "minimal" | "low" | "medium" | "high" | "xhigh" | "max";

/** By the errors of Chat Completions. */
export const openaiIds: ToolCallIds = { pattern: /^[\w-]{1,40}$/, length: 24 };

export const everyEffort: readonly Effort[] = ["none", "minimal", "low", "medium", "high", "xhigh", "max"];

interface OpenAIModel {
  /** Empty for a model that does not reason. Source: the model catalogue of `@ai-sdk/openai`. */
  readonly efforts: readonly Effort[];
  /** The most tokens in one reply. Source: the model profiles of `@langchain/openai`. */
  readonly maxOutput: number;
  /** It reasons when no effort is given. Source: pydantic-ai's `profiles/openai.py`. */
  readonly reasonsByDefault?: boolean;
  /** It refuses `temperature` and `top_p` even when it is not reasoning. Source: `@ai-sdk/openai`. */
  readonly noSampling?: boolean;
  /** The one API that serves it. Sources: `@ai-sdk/openai`, and the model lists of `openai`. */
  readonly onlyApi?: "chat" | "responses";
  /** On Chat Completions it refuses tools while it reasons. Source: `@ai-sdk/openai`. */
  readonly toolsNeedResponses?: boolean;
  /** It takes `prompt_cache_breakpoint`. Source: the request types of `openai`. */
  readonly cacheBreakpoints?: boolean;
}

const toHigh: readonly Effort[] = ["low", "medium", "high"];
const toXhigh: readonly Effort[] = [...toHigh, "xhigh"];
const toMax: readonly Effort[] = [...toXhigh, "max"];

const gpt4o: OpenAIModel = { efforts: [], maxOutput: 16_384 };
const oSeries: OpenAIModel = { efforts: toHigh, maxOutput: 100_000, reasonsByDefault: true };
const gpt5: OpenAIModel = { efforts: ["minimal", ...toHigh], maxOutput: 128_000, reasonsByDefault: true };
const gpt51: OpenAIModel = { efforts: ["none", ...toHigh], maxOutput: 128_000 };
const gpt52: OpenAIModel = { ...gpt51, efforts: ["none", ...toXhigh] };
const gpt55: OpenAIModel = { ...gpt52, reasonsByDefault: true, toolsNeedResponses: true };
const gpt56: OpenAIModel = { ...gpt55, efforts: ["none", ...toMax], cacheBreakpoints: true };
// Version 3 of `@ai-sdk/openai` sends GPT-6 no sampling, and version 4 sends it at effort "none". None is always taken.
const gpt6: OpenAIModel = { ...gpt56, efforts: toMax, noSampling: true };
const pro = { efforts: ["medium", "high", "xhigh"], reasonsByDefault: true, onlyApi: "responses" } as const;
// No source gives their default effort, so they are taken to reason, and are sent no sampling unless told not to.
const codex = { reasonsByDefault: true, onlyApi: "responses" } as const;

/** The first match wins. The last rows are open-ended, so an unknown model gets what the newest of its family gets. */
const models: readonly (readonly [RegExp, OpenAIModel])[] = [
  [/^gpt-(4o.*|5)-search/, { ...gpt4o, onlyApi: "chat", noSampling: true }],
  [/^gpt-(4o.*-)?audio/, { ...gpt4o, onlyApi: "chat" }],
  [/^gpt-3\.?5-turbo-16k/, { ...gpt4o, onlyApi: "chat" }],
  [/^gpt-(3\.?5|4-turbo|4-(\d+|vision)-preview|4o-2024-05-13)/, { ...gpt4o, maxOutput: 4_096 }],
  [/^gpt-4($|-0[36]1[34])/, { ...gpt4o, maxOutput: 8_192 }],
  [/^(gpt-4o|chatgpt-|gpt-5-chat)/, gpt4o],
  [/^gpt-4\b/, { ...gpt4o, maxOutput: 32_768 }],
  [/^o\d.*-(pro|deep-research)|^codex-mini/, { ...oSeries, onlyApi: "responses" }],
  [/^o\d(-|$)/, oSeries],
  [/^gpt-5-pro/, { ...gpt5, ...pro, efforts: ["high"], maxOutput: 272_000 }],
  [/^gpt-5-codex/, { ...gpt5, ...codex, efforts: toHigh }],
  [/^gpt-5(-|$)/, gpt5],
  [/^gpt-[\d.]+-chat/, { ...gpt4o, efforts: ["medium"], reasonsByDefault: true }],
  [/^gpt-5\.[1-5]-pro/, { ...gpt52, ...pro }],
  [/^gpt-5\.3-codex-spark/, { ...gpt52, ...codex, efforts: toXhigh, maxOutput: 32_000 }],
  [/^gpt-5\.(1-codex-max|[3-5]-codex)/, { ...gpt52, ...codex }],
  [/^gpt-5\.2-codex/, { ...gpt52, ...codex, efforts: toXhigh }],
  [/^gpt-5\.1-codex/, { ...gpt51, ...codex }],
  [/^gpt-5\.1(-|$)/, gpt51],
  [/^gpt-5\.[23](-|$)/, gpt52],
  [/^gpt-5\.4(-|$)/, { ...gpt52, toolsNeedResponses: true }],
  [/^gpt-5\.5(-|$)/, gpt55],
  [/^gpt-[\d.]+-pro/, { ...gpt6, ...pro }],
  [/^gpt-5\.\d+(-|$)/, gpt56],
  [/^gpt-(6-sol|[\d.]+-(luna|terra))/, { ...gpt6, efforts: gpt56.efforts }],
  [/^gpt-([6-9]|\d\d)(\.\d+)?(-|$)/, gpt6],
];

// An encoder asks several times for each request, and the next request seldom names another model.
let last: { readonly id: string; readonly model: OpenAIModel | undefined } | undefined;

/** Undefined for an id that is not OpenAI's, such as a deployment name. */
export function openaiModel(id: string): OpenAIModel | undefined {
  if (last?.id === id) return last.model;
  const name = id.startsWith("ft:") ? (id.split(":")[1] ?? "") : id;
  last = { id, model: models.find(([pattern]) => pattern.test(name))?.[1] };
  return last.model;
}

/** False for a model that cannot reason, and undefined for one that is not OpenAI's. */
export function canReason(id: string): boolean | undefined {
  const model = openaiModel(id);
  return model && model.efforts.length > 0;
}

export function isReasoning(model: OpenAIModel, effort: string | undefined): boolean {
  if (model.efforts.length === 0) return false;
  return effort === undefined ? model.reasonsByDefault === true : effort !== "none" || !model.efforts.includes("none");
}
