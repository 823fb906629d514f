import type { ChatRequest } from "@llayer/core";
import { refuse } from "../format.js";
import { given } from "../turns/field-rules.js";
import { historyOf } from "./history.js";
import type { MessagesBody } from "./schema.js";

export function messagesRequest(body: MessagesBody, omitted: Set<string>): ChatRequest {
  const format = body.output_config?.format ?? body.output_format;
  const tools = body.tools?.map((tool) => {
    if (tool.strict) omitted.add("tools.strict");
    if (tool.cache_control) omitted.add("tools.cache_control");
    if (tool.eager_input_streaming) omitted.add("tools.eager_input_streaming");
    return { name: tool.name, ...given({ description: tool.description }), parameters: tool.input_schema };
  });
  return {
    messages: historyOf(body, omitted),
    ...given({
      model: body.model,
      maxTokens: body.max_tokens,
      temperature: body.temperature,
      topP: body.top_p,
      stop: body.stop_sequences?.length ? body.stop_sequences : undefined,
      tools: tools?.length ? tools : undefined,
      toolChoice: toolChoiceOf(body),
      responseFormat: format && { type: "json" as const, schema: format.schema },
      reasoning: reasoningOf(body, omitted),
      providerOptions: passedOn(body),
    }),
  };
}

function toolChoiceOf({ tool_choice: choice, tools }: MessagesBody): ChatRequest["toolChoice"] {
  if (!choice) return undefined;
  if (choice.type === "auto" || choice.type === "none") return tools?.length ? choice.type : undefined;
  if (!tools?.length) refuse("tool_choice", "needs at least one tool");
  return choice.type === "tool" ? { name: choice.name } : "required";
}

function reasoningOf({ thinking, output_config }: MessagesBody, omitted: Set<string>): ChatRequest["reasoning"] {
  const effort = output_config?.effort;
  if (thinking?.type === "disabled") {
    if (effort) omitted.add("output_config.effort");
    return { effort: "none" };
  }
  if (!thinking && !effort) return undefined;
  return given({ effort, maxTokens: thinking?.type === "enabled" ? thinking.budget_tokens : undefined });
}

/** A fixed list: none of these can raise a price, or change the model, the address or streaming. */
function passedOn({ top_k, service_tier, tool_choice: choice, tools }: MessagesBody): ChatRequest["providerOptions"] {
  const isSerial = tools?.length && choice?.disable_parallel_tool_use && choice.type !== "none";
  const anthropic = given({
    top_k,
    service_tier: service_tier === "standard_only" ? service_tier : undefined,
    tool_choice: isSerial ? { disable_parallel_tool_use: true } : undefined,
  });
  if (!isSerial) return Object.keys(anthropic).length > 0 ? { anthropic } : undefined;
  return { anthropic, openai: { parallel_tool_calls: false }, azure: { parallel_tool_calls: false } };
}
