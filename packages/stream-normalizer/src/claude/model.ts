// What Claude's models take. `npm run compare-models` checks these tables against their sources.

export type Effort = "low" | "medium" | "high" | "xhigh" | "max";

/** What one Claude model takes. */
export interface ClaudeModel {
  /** 405 for Claude 4.5. A name with no version is the newest: `Infinity`. */
  readonly version: number;
  readonly takesForcedTool: boolean;
  /** Whether its thinking blocks are valid only after the very history that led to them. */
  readonly bindsThinking: boolean;
  /** How to ask for no thinking. */
  readonly thinkingOff: "default" | "disabled" | "between_tools" | "impossible";
  /** The most tokens in one reply. */
  readonly outputCeiling: number;
}

/** What all models of one version take. Source: the model catalogue of `@ai-sdk/anthropic`, unless another is named. */
interface Generation {
  readonly takesBudget: boolean;
  /** The efforts of adaptive thinking. Empty for a model that has none. */
  readonly efforts: readonly Effort[];
  /** "either": `temperature` or `top_p`, not both. */
  readonly sampling: "both" | "either" | "none";
  /** A final assistant turn. Source: Anthropic's page on errors. */
  readonly takesPrefill: boolean;
  readonly enforcesSchema: boolean;
}

const claude3: Generation = {
  takesBudget: false,
  efforts: [],
  sampling: "both",
  takesPrefill: true,
  enforcesSchema: false,
};
const claude37: Generation = { ...claude3, takesBudget: true };
const claude45: Generation = { ...claude37, sampling: "either", enforcesSchema: true };
const claude46: Generation = { ...claude45, efforts: ["low", "medium", "high", "max"], takesPrefill: false };
const efforts: readonly Effort[] = ["low", "medium", "high", "xhigh", "max"];

/** By the first version that each applies to, newest first. */
const generations: readonly (readonly [number, Generation])[] = [
  [407, { ...claude46, takesBudget: false, efforts, sampling: "none" }],
  [406, claude46],
  [405, claude45],
  [401, { ...claude37, sampling: "either" }],
  [307, claude37],
];

type Traits = Omit<ClaudeModel, "version">;

// Source: the model catalogue of `@ai-sdk/anthropic`. For `bindsThinking`, pydantic-ai's `profiles/anthropic.py`.
const early: Traits = { takesForcedTool: true, bindsThinking: false, thinkingOff: "default", outputCeiling: 4_096 };
const fifth: Traits = { ...early, thinkingOff: "disabled", outputCeiling: 128_000 };
const strictest: Traits = { ...fifth, takesForcedTool: false, bindsThinking: true, thinkingOff: "impossible" };

/**
 * By family and first version. The first match wins, so a later model gets what the newest of its family gets. A whole
 * new generation gets only what every family takes.
 */
const models: readonly (readonly [RegExp, number, Traits])[] = [
  [/^/, 600, strictest],
  [/haiku/, 505, { ...fifth, bindsThinking: true }],
  [/sonnet/, 505, { ...strictest, thinkingOff: "between_tools" }],
  [/opus/, 505, strictest],
  [/opus|sonnet|haiku/, 500, fifth],
  [/^/, 501, strictest],
  [/^/, 500, { ...fifth, thinkingOff: "impossible" }],
  [/^/, 406, { ...early, outputCeiling: 128_000 }],
  [/^/, 405, { ...early, outputCeiling: 64_000 }],
  [/opus/, 400, { ...early, outputCeiling: 32_000 }],
  // The ceilings of 3.7 and 3.5 are from Anthropic's overview of its models.
  [/^/, 307, { ...early, outputCeiling: 64_000 }],
  [/^/, 305, { ...early, outputCeiling: 8_192 }],
];

// A minor version has at most two digits, which tells it from a date.
const modelName = /claude-(?:([a-z]+)-)?v?(\d{1,2})(?!\d)(?:[-.](\d{1,2})(?!\d))?/;

/** Reads an id of Anthropic's or Vertex's, or a Bedrock id or ARN. One with no version is held to the strictest rules. */
export function claudeModel(id: string): ClaudeModel {
  const [, family = "", major, minor = "0"] = modelName.exec(id.toLowerCase()) ?? [];
  const version = major === undefined ? Number.POSITIVE_INFINITY : Number(major) * 100 + Number(minor);
  const traits = models.find(([families, since]) => version >= since && families.test(family))?.[2];
  return { version, ...(traits ?? early) };
}

export function generationOf({ version }: ClaudeModel): Generation {
  return generations.find(([since]) => version >= since)?.[1] ?? claude3;
}
