import type { ChatRequest } from "@llayer/core";
import type { EncodeContext } from "../http/provider.js";
import { type ClaudeModel, generationOf } from "./model.js";

export interface Sampling {
  readonly temperature?: number;
  readonly topP?: number;
  readonly stop?: string[];
}

/** `refusal` says why no sampling can be sent in this request, if none can. */
export function samplingSettings(
  request: ChatRequest,
  model: ClaudeModel | undefined,
  refusal: string | undefined,
  context: EncodeContext,
  maxTemperature = 1,
): Sampling {
  let { temperature, topP } = request;
  if (request.seed !== undefined) context.omit("seed", "the API has no seed");
  const usable = request.stop?.filter((text) => (model ? /\S/.test(text) : text !== ""));
  if (usable?.length !== request.stop?.length) context.omit("stop", "a blank stop sequence would be refused");
  const stop = usable?.length ? usable : undefined;

  const takes = model ? generationOf(model).sampling : "both";
  const reason = takes === "none" ? "the model takes no sampling settings" : refusal;
  if (reason) {
    if (temperature !== undefined) context.omit("temperature", reason);
    if (topP !== undefined) context.omit("topP", reason);
    return { stop };
  }
  if (temperature !== undefined && temperature > maxTemperature) {
    temperature = maxTemperature;
    context.adjust("temperature", `the most that the API takes is ${maxTemperature}`);
  }
  if (takes === "either" && temperature !== undefined && topP !== undefined) {
    topP = undefined;
    context.omit("topP", "the model takes temperature or topP, not both");
  }
  return { temperature, topP, stop };
}
