import { type CheckedRequest, type Decoder, type EncodeContext, withinCeiling } from "@llayer/stream-normalizer";
import { type Plan, planRequest } from "@llayer/stream-normalizer/claude";
import { blockWriter, cachePoints } from "./blocks.js";
import { bedrockDecoder } from "./decoder.js";
import type { BedrockModel } from "./models.js";
import { arrangeTurn } from "./turns.js";
import type { ConverseBody, Json, ToolConfig } from "./wire.js";

export function encodeConverse(
  request: CheckedRequest,
  context: EncodeContext,
  facts: BedrockModel,
): { path: string; body: ConverseBody; decoder: Decoder } {
  const { model } = request;
  if (model === "." || model === "..") context.refuse("model must be a model id, an inference profile or an ARN");
  const { claude } = facts;
  const extra = request.providerOptions?.bedrock;
  const plan = planRequest(
    withoutRefused(request, facts, context),
    {
      decoder: bedrockDecoder,
      claude,
      longestCache: facts.longestCache,
      enforcesSchemas: facts.enforcesSchema === true,
      needsMaxTokens: true,
      needsToolsForToolBlocks: extra?.toolConfig === undefined,
      needsUserFirst: true,
      extraPreamble: [extra?.toolConfig, extra?.system],
    },
    context,
  );
  if (facts.cachesNoTools && plan.toolCaches?.some(Boolean)) context.omit("cache", "the model caches no tools");
  const { thinking, effort, schema, maxTokens, temperature, topP } = plan;
  const blocksOf = blockWriter(facts.takesStatus === true, context);
  const system = plan.system.flatMap((item) => [
    { text: "text" in item.part ? item.part.text : "" },
    ...cachePoints(item),
  ]);
  const jsonSchema = schema && { name: request.responseFormat?.name ?? "response", schema: JSON.stringify(schema) };
  const body: ConverseBody = {
    system: system.length > 0 ? system : undefined,
    messages: plan.turns.flatMap((turn) => arrangeTurn({ role: turn.role, content: blocksOf(turn) }, facts, context)),
    inferenceConfig: {
      maxTokens: withinCeiling(maxTokens, facts.maxOutput, context),
      temperature,
      topP,
      stopSequences: plan.stop,
    },
    toolConfig: toolConfigOf(plan, !facts.cachesNoTools),
    outputConfig: jsonSchema && { textFormat: { type: "json_schema", structure: { jsonSchema } } },
    additionalModelRequestFields: thinking || effort ? { thinking, output_config: effort && { effort } } : undefined,
  };
  const path = `/model/${encodeURIComponent(model)}/${context.stream ? "converse-stream" : "converse"}`;
  return { path, body, decoder: plan.decoder };
}

function withoutRefused(
  request: CheckedRequest,
  { refuses = [] }: BedrockModel,
  context: EncodeContext,
): CheckedRequest {
  const refused = refuses.filter((setting) => request[setting] !== undefined);
  for (const setting of refused) context.omit(setting, "the model refuses it on Bedrock");
  return { ...request, ...Object.fromEntries(refused.map((setting) => [setting, undefined])) };
}

function toolConfigOf({ tools, toolCaches, toolChoice }: Plan, cachesTools: boolean): ToolConfig | undefined {
  const named = typeof toolChoice === "object" ? { tool: { name: toolChoice.name } } : undefined;
  return (
    tools && {
      tools: tools.flatMap(({ name, description, parameters, strict }, at) => [
        {
          toolSpec: {
            name,
            description: description || undefined, // an empty one is refused
            inputSchema: { json: { ...parameters, type: "object" } as Json }, // a schema is JSON
            strict,
          },
        },
        ...(cachesTools ? cachePoints({ cache: toolCaches?.[at] }) : []),
      ]),
      // "auto" is the default, and some models refuse any toolChoice.
      toolChoice: toolChoice === "required" ? { any: {} } : named,
    }
  );
}
