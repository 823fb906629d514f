import type { CheckedRequest, Decoder, EncodeContext } from "@llayer/stream-normalizer";
import { claudeModel, type Plan, planRequest } from "@llayer/stream-normalizer/claude";
import { blockOf, breakpoint, systemBlock } from "./blocks.js";
import { anthropicDecoder } from "./decoder.js";
import type { MessagesBody } from "./wire.js";

export function encodeMessages(
  request: CheckedRequest,
  context: EncodeContext,
  takesSampling: boolean,
): { body: MessagesBody; decoder: Decoder } {
  const extra = request.providerOptions?.anthropic;
  const claude = claudeModel(request.model);
  const plan = planRequest(
    request,
    {
      decoder: anthropicDecoder,
      claude,
      longestCache: "1h",
      needsMaxTokens: true,
      samplingRefusal: takesSampling ? undefined : "this anthropic-version takes no sampling settings",
      hasHostedTools: Array.isArray(extra?.tools) && extra.tools.length > 0,
      extraPreamble: [extra?.tools, extra?.system],
    },
    context,
  );
  const { effort, schema } = plan;
  const body: MessagesBody = {
    model: request.model,
    max_tokens: plan.maxTokens ?? claude.outputCeiling,
    system: plan.system.length > 0 ? plan.system.map(systemBlock) : undefined,
    messages: plan.turns.map(({ role, items }) => ({ role, content: items.map((item) => blockOf(item, context)) })),
    tools: plan.tools?.map(({ name, description, parameters, strict }, at) => ({
      name,
      description,
      input_schema: { ...parameters, type: "object" },
      strict,
      ...breakpoint({ cache: plan.toolCaches?.[at] }),
    })),
    tool_choice: toolChoiceOf(plan.toolChoice),
    thinking: plan.thinking,
    output_config: effort || schema ? { effort, format: schema && { type: "json_schema", schema } } : undefined,
    temperature: plan.temperature,
    top_p: plan.topP,
    stop_sequences: plan.stop,
    stream: context.stream || undefined,
  };
  return { body, decoder: plan.decoder };
}

function toolChoiceOf(choice: Plan["toolChoice"]): MessagesBody["tool_choice"] {
  if (typeof choice === "object") return { type: "tool", name: choice.name };
  return choice && { type: choice === "required" ? "any" : choice };
}
