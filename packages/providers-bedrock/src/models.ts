// What Bedrock takes for each maker's models. `npm run compare-models` checks this table against the AI SDK's.
import type { ToolCallIds } from "@llayer/stream-normalizer";
import { type CacheTtl, type ClaudeModel, claudeModel } from "@llayer/stream-normalizer/claude";

export type BlockKind = "text" | "image" | "document";

export interface BedrockModel {
  readonly claude?: ClaudeModel;
  /** It takes `outputConfig` and strict tools. Source: pydantic-ai's `providers/bedrock.py`, which follows AWS's list. */
  readonly enforcesSchema?: boolean;
  /** What may share a turn with tool results. Default: anything. Source: pydantic-ai. */
  readonly besideResults?: readonly BlockKind[];
  /** What a tool result may hold. Default: anything. Source: pydantic-ai. */
  readonly insideResults?: readonly BlockKind[];
  /** A tool result can be marked as failed. Source: the request types of `@aws-sdk/client-bedrock-runtime`. */
  readonly takesStatus?: boolean;
  /** Undefined where there is no prompt cache. Source: pydantic-ai. */
  readonly longestCache?: CacheTtl;
  /** A cache point may not follow a tool's call or result, or stand among the tools. Source: Bedrock's own 400s. */
  readonly cachesNoTools?: boolean;
  /** Source: the model catalogue of `@ai-sdk/amazon-bedrock`. */
  readonly refuses?: readonly ("temperature" | "topP" | "stop")[];
  /** The most tokens in one reply, for a model other than Claude. Source: Bedrock's own 400s. */
  readonly maxOutput?: number;
  /** Source: `@ai-sdk/amazon-bedrock`. */
  readonly toolCallIds?: ToolCallIds;
}

const claude: BedrockModel = { besideResults: ["text", "image"], takesStatus: true, longestCache: "1h" };
const nova: BedrockModel = { takesStatus: true, longestCache: "5m", cachesNoTools: true };
const mistral: BedrockModel = {
  besideResults: [],
  insideResults: ["text", "document"],
  toolCallIds: { pattern: /^[A-Za-z0-9]{9}$/, length: 9 },
};

/** The first match wins. */
const models: readonly (readonly [RegExp, BedrockModel])[] = [
  [/claude-(instant|v?[23]\b|(opus|sonnet)-4(-1\b|-\d{8}|$))/, { ...claude, longestCache: "5m" }],
  // The AI SDK's catalogue adds Fable to the Opus models that AWS leaves off its list.
  [/claude-(opus-4-[78]\b|fable|mythos)/, claude],
  [/claude-(opus|sonnet|haiku)-/, { ...claude, enforcesSchema: true }],
  [/claude/, claude],
  [/amazon\.nova-(micro|lite|pro)-v1/, { ...nova, maxOutput: 10_000 }],
  [/amazon\.nova/, nova],
  [/\b(meta|writer)\./, { besideResults: [] }],
  [/mistral\.(magistral|ministral-3|mistral-large-3|voxtral)/, { ...mistral, enforcesSchema: true }],
  [/mistral\./, mistral],
  // gpt-oss takes a schema by `@ai-sdk/amazon-bedrock`.
  [/openai\.gpt-oss/, { refuses: ["stop"], enforcesSchema: true }],
  [/openai\./, { refuses: ["temperature", "topP", "stop"] }],
  [/qwen\.qwen3|moonshot(ai)?\./, { enforcesSchema: true, insideResults: ["text"] }],
  [/zai\.|minimax\.minimax-m2|nvidia\.nemotron-nano|google\.gemma-3-(12|27)b/, { enforcesSchema: true }],
  // An application profile does not name its model, so the caller's cache marks are trusted.
  [/:application-inference-profile\//, { longestCache: "1h" }],
];

/** Reads a model's id, an inference profile or an ARN. */
export function bedrockModel(id: string): BedrockModel {
  const name = id.toLowerCase();
  const facts = models.find(([pattern]) => pattern.test(name))?.[1] ?? {};
  return name.includes("claude") ? { ...facts, claude: claudeModel(name) } : facts;
}
