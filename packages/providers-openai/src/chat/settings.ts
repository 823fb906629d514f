import { type CheckedRequest, type EncodeContext, nearestEffort } from "@llayer/stream-normalizer";
import type { Dialect } from "../dialect.js";
import { canReason, everyEffort } from "../models/openai.js";
import { samplingAndEffort, templateVariables } from "../sampling-and-effort.js";
import type { ChatBody, LlamaFields } from "./wire.js";

/** Sampling and reasoning, in the host's words. */
export function encodeSettings(request: CheckedRequest, dialect: Dialect, context: EncodeContext): Partial<ChatBody> {
  if (dialect.openaiModels) {
    const { temperature, topP, effort } = samplingAndEffort(request, context);
    return { temperature, top_p: topP, reasoning_effort: effort };
  }
  return { temperature: request.temperature, top_p: request.topP, ...encodeReasoning(request, dialect, context) };
}

function encodeReasoning(
  { reasoning }: CheckedRequest,
  dialect: Dialect,
  context: EncodeContext,
): Partial<ChatBody> & LlamaFields {
  if (!reasoning) return {};
  const { reasoningStyle: style } = dialect;
  if (reasoning.maxTokens !== undefined) {
    if (style === "object" && reasoning.effort !== "none") {
      if (reasoning.effort) context.omit("reasoning.effort", "this host takes an effort or a budget, not both");
      return { reasoning: { max_tokens: reasoning.maxTokens } };
    }
    context.omit("reasoning.maxTokens", "this host takes an effort, not a budget");
  }
  if (reasoning.effort === undefined) return {};
  const effort = nearestEffort(reasoning.effort, dialect.efforts ?? everyEffort);
  if (!effort) {
    context.omit("reasoning.effort", "the model offers no such effort");
    return {};
  }
  if (effort !== reasoning.effort) context.adjust("reasoning.effort", `the nearest on offer is "${effort}"`);
  if (style === "object") return { reasoning: { effort } };
  if (style === "template") return { chat_template_kwargs: templateVariables(effort) };
  if (style !== "switch") return { reasoning_effort: effort };
  return effort === "none"
    ? { thinking: { type: "disabled" } }
    : { thinking: { type: "enabled" }, reasoning_effort: effort };
}

export function encodeStop(
  { stop, model }: CheckedRequest,
  dialect: Dialect,
  context: EncodeContext,
): ChatBody["stop"] {
  if (!stop?.length) return undefined;
  if (dialect.maxStops === 0 || (dialect.openaiModels && canReason(model))) {
    context.omit("stop", "the model takes no stop sequences");
    return undefined;
  }
  const { maxStops = stop.length } = dialect;
  if (stop.length > maxStops) context.adjust("stop", `only the first ${maxStops} are sent`);
  return stop.slice(0, maxStops);
}
