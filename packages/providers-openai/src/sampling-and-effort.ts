import { type CheckedRequest, type EncodeContext, nearestEffort } from "@llayer/stream-normalizer";
import { type Effort, everyEffort, isReasoning, openaiModel } from "./models/openai.js";

interface SamplingAndEffort {
  readonly temperature: number | undefined;
  readonly topP: number | undefined;
  readonly effort: Effort | undefined;
}

/** Leaves out, with a note, what the model would refuse. `hostEfforts` is for a model that is not OpenAI's. */
export function samplingAndEffort(
  request: CheckedRequest,
  context: EncodeContext,
  hostEfforts = everyEffort,
): SamplingAndEffort {
  const { temperature, topP, reasoning } = request;
  const model = openaiModel(request.model);
  if (reasoning?.maxTokens !== undefined) context.omit("reasoning.maxTokens", "this API takes an effort, not a budget");
  const effort = effortFor(reasoning?.effort, model?.efforts ?? hostEfforts, context);
  if (!model || !(model.noSampling || isReasoning(model, effort))) return { temperature, topP, effort };

  const reason = model.noSampling ? "the model refuses it" : "the model refuses it while reasoning";
  if (temperature !== undefined) context.omit("temperature", reason);
  if (topP !== undefined) context.omit("topP", reason);
  return { temperature: undefined, topP: undefined, effort };
}

function effortFor(asked: string | undefined, offered: readonly Effort[], context: EncodeContext): Effort | undefined {
  if (asked === undefined) return undefined;
  if (offered.length === 0) {
    if (asked !== "none") context.omit("reasoning.effort", "the model takes no effort");
    return undefined;
  }
  if (!everyEffort.some((known) => known === asked)) {
    context.refuse(`reasoning.effort must be one of ${everyEffort.join(", ")}`);
  }
  const effort = nearestEffort(asked, offered);
  if (effort === undefined) context.omit("reasoning.effort", "the model offers no such effort");
  else if (effort !== asked) context.adjust("reasoning.effort", `the nearest that the model takes is "${effort}"`);
  return effort;
}

export interface TemplateVariables {
  enable_thinking: boolean;
  reasoning_effort?: Effort;
}

/** An effort as the variables that chat templates read. */
export function templateVariables(effort: Effort): TemplateVariables {
  return effort === "none" ? { enable_thinking: false } : { enable_thinking: true, reasoning_effort: effort };
}
