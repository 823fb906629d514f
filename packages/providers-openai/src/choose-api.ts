import type { CheckedRequest } from "@llayer/stream-normalizer";
import { canReason, isReasoning, openaiModel } from "./models/openai.js";

// The fields of `providerOptions` that only one API has, by the request types of `openai`.
const chatFields = [
  ...["audio", "frequency_penalty", "logit_bias", "logprobs", "max_completion_tokens", "modalities", "n", "prediction"],
  ...["presence_penalty", "reasoning_effort", "response_format", "seed", "stop", "verbosity", "web_search_options"],
];
const responsesFields = [
  ...["background", "context_management", "conversation", "include", "instructions", "max_output_tokens"],
  ...["max_tool_calls", "previous_response_id", "prompt", "reasoning", "text", "tools", "truncation"],
];

/** The one API of OpenAI's that can serve all of a request. Undefined where either can. */
export function neededApi(request: CheckedRequest, provider: string): "chat" | "responses" | undefined {
  const model = openaiModel(request.model);
  if (model?.onlyApi) return model.onlyApi;
  if (model?.toolsNeedResponses && request.tools?.length && isReasoning(model, request.reasoning?.effort)) {
    return "responses";
  }
  const extra = request.providerOptions?.[provider] ?? {};
  const has = (field: string): boolean => extra[field] !== undefined;
  if (responsesFields.some(has)) return undefined;
  const takesStop = Boolean(request.stop?.length) && canReason(request.model) === false;
  return takesStop || chatFields.some(has) ? "chat" : undefined;
}
