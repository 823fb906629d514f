import type { CheckedRequest, Decoder, EncodeContext } from "@llayer/stream-normalizer";
import { claudeModel, type Plan, planRequest } from "@llayer/stream-normalizer/claude";
import { blockWriter, breakpoint, systemBlock } from "./blocks.js";
import { anthropicDecoder } from "./decoder.js";
import type { MessagesBody } from "./wire.js";

/** How a host of the Messages API differs from Anthropic's own. */
export interface MessagesHost {
  /** Default: true, for the models that take it. */
  readonly takesSampling?: boolean;
  /** Whether it enforces the schemas of replies and of strict tools. Default: true, for the models that can. */
  readonly enforcesSchemas?: boolean;
}

// Proxies take short names, and a deployment on Microsoft Foundry may have any name.
const claudeName = /claude|\b(opus|sonnet|haiku|fable|mythos)\b/i;
const servesOnlyClaude = /^https:\/\/(api\.anthropic\.com|[^/]+\.services\.ai\.azure\.com)(\/|$)/;

export function encodeMessages(
  request: CheckedRequest,
  context: EncodeContext,
  { takesSampling = true, enforcesSchemas = true }: MessagesHost,
): { body: MessagesBody; decoder: Decoder } {
  const extra = request.providerOptions?.anthropic;
  const isClaude = claudeName.test(request.model) || servesOnlyClaude.test(context.baseUrl);
  const claude = isClaude ? claudeModel(request.model) : undefined;
  const plan = planRequest(
    request,
    {
      decoder: anthropicDecoder,
      claude,
      longestCache: "1h",
      enforcesSchemas,
      isOpenToOtherMakers: true,
      needsMaxTokens: true,
      samplingRefusal: takesSampling ? undefined : "this anthropic-version takes no sampling settings",
      hasHostedTools: Array.isArray(extra?.tools) && extra.tools.length > 0,
      extraPreamble: [extra?.tools, extra?.system],
    },
    context,
  );
  const { effort, schema } = plan;
  const blockOf = blockWriter(context);
  const body: MessagesBody = {
    model: request.model,
    max_tokens: plan.maxTokens as number, // `needsMaxTokens` makes sure of one
    system: plan.system.length > 0 ? plan.system.map(systemBlock) : undefined,
    messages: plan.turns.map(({ role, items }) => ({ role, content: items.map(blockOf) })),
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
