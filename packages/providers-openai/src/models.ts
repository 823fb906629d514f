import type { CheckedRequest, EncodeContext } from "@llayer/stream-normalizer";
import { nearestEffort } from "@llayer/stream-normalizer";

export type Effort = "none" | "minimal" | "low" | "medium" | "high" | "xhigh" | "max";

/** What the id of an OpenAI model says about the requests that it takes. */
interface ModelTraits {
  /** It can reason. */
  readonly reasons: boolean;
  /** It reasons when no effort is given. */
  readonly reasonsByDefault: boolean;
  readonly efforts: readonly Effort[];
  /** It takes `prompt_cache_breakpoint`. Older models cache by prefix alone. */
  readonly cacheBreakpoints: boolean;
}

const everyEffort: readonly Effort[] = ["none", "minimal", "low", "medium", "high", "xhigh", "max"];
const plain: ModelTraits = { reasons: false, reasonsByDefault: false, efforts: [], cacheBreakpoints: false };
const oSeries: ModelTraits = { ...plain, reasons: true, reasonsByDefault: true, efforts: ["low", "medium", "high"] };

// An encoder asks several times for each request, and the next request seldom names another model.
let last: { readonly id: string; readonly traits: ModelTraits | undefined } | undefined;

/** Undefined for an id that is not OpenAI's, such as a deployment name. A later version is read as the newest. */
export function openaiModel(id: string): ModelTraits | undefined {
  if (last?.id !== id) last = { id, traits: traitsOf(id) };
  return last.traits;
}

function traitsOf(id: string): ModelTraits | undefined {
  const name = id.startsWith("ft:") ? (id.split(":")[1] ?? "") : id;
  if (/^o\d(-|$)/.test(name)) return oSeries;
  if (/^(gpt-35|chatgpt-)/.test(name)) return plain;
  const match = /^gpt-(\d+)(?:\.(\d+))?o?(-.*)?$/.exec(name);
  if (!match) return undefined;
  const version = Number(match[1]) * 100 + Number(match[2] ?? 0);
  const variant = match[3] ?? "";
  if (version < 500 || (version === 500 && variant.startsWith("-chat"))) return plain;
  const efforts = effortsOf(version, variant);
  return {
    reasons: true,
    reasonsByDefault: version >= 505 || !efforts.includes("none"),
    efforts,
    cacheBreakpoints: version >= 506,
  };
}

/** `version` is 504 for 5.4. */
function effortsOf(version: number, variant: string): Effort[] {
  if (variant.startsWith("-chat")) return ["medium"];
  if (variant.startsWith("-pro")) return version === 500 ? ["high"] : ["medium", "high", "xhigh"];
  const efforts: Effort[] = ["low", "medium", "high"];
  if (version >= 502) efforts.push("xhigh");
  if (version >= 506) efforts.push("max");
  if (version >= 601 || variant.startsWith("-codex") || variant.startsWith("-astra")) return efforts;
  return [version === 500 ? "minimal" : "none", ...efforts];
}

interface SamplingAndEffort {
  readonly temperature: number | undefined;
  readonly topP: number | undefined;
  readonly effort: Effort | undefined;
}

/** Leaves out, with a note, what the model would refuse. An unknown model is sent what was asked. */
export function samplingAndEffort(request: CheckedRequest, context: EncodeContext): SamplingAndEffort {
  const { temperature, topP, reasoning } = request;
  const traits = openaiModel(request.model);
  if (reasoning?.maxTokens !== undefined) context.omit("reasoning.maxTokens", "this API takes an effort, not a budget");
  const effort = effortFor(reasoning?.effort, traits?.efforts ?? everyEffort, context);
  const isReasoning = traits !== undefined && (effort === undefined ? traits.reasonsByDefault : effort !== "none");
  if (!isReasoning) return { temperature, topP, effort };

  if (temperature !== undefined) context.omit("temperature", "the model refuses it while reasoning");
  if (topP !== undefined) context.omit("topP", "the model refuses it while reasoning");
  return { temperature: undefined, topP: undefined, effort };
}

function effortFor(asked: string | undefined, offered: readonly Effort[], context: EncodeContext): Effort | undefined {
  if (asked === undefined) return undefined;
  if (offered.length === 0) {
    if (asked !== "none") context.omit("reasoning.effort", "the model does not reason");
    return undefined;
  }
  const effort = nearestEffort(asked, offered);
  if (effort === undefined) return context.refuse(`reasoning.effort must be one of ${everyEffort.join(", ")}`);
  if (effort !== asked) context.adjust("reasoning.effort", `the nearest that the model takes is "${effort}"`);
  return effort;
}
