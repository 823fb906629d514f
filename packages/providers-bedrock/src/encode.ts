import type { CheckedRequest, Decoder, EncodeContext } from "@llayer/stream-normalizer";
import { type CacheTtl, type ClaudeModel, claudeModel, type Plan, planRequest } from "@llayer/stream-normalizer/claude";
import { blockWriter, cachePoints } from "./blocks.js";
import { bedrockDecoder } from "./decoder.js";
import type { ConverseBody, Json, ToolConfig } from "./wire.js";

export function encodeConverse(
  request: CheckedRequest,
  context: EncodeContext,
): { path: string; body: ConverseBody; decoder: Decoder } {
  const { model } = request;
  if (model === "." || model === "..") context.refuse("model must be a model id, an inference profile or an ARN");
  const claude = /claude/i.test(model) ? claudeModel(model) : undefined;
  const extra = request.providerOptions?.bedrock;
  const plan = planRequest(
    request,
    {
      decoder: bedrockDecoder,
      claude,
      longestCache: longestCache(model, claude),
      needsToolsForToolBlocks: extra?.toolConfig === undefined,
      needsUserFirst: true,
      extraPreamble: [extra?.toolConfig, extra?.system],
    },
    context,
  );
  const { thinking, effort, schema, maxTokens, temperature, topP } = plan;
  const blocksOf = blockWriter(claude !== undefined || model.includes("amazon.nova"), context);
  const system = plan.system.flatMap((item) => [
    { text: "text" in item.part ? item.part.text : "" },
    ...cachePoints(item),
  ]);
  const jsonSchema = schema && { name: request.responseFormat?.name ?? "response", schema: JSON.stringify(schema) };
  const body: ConverseBody = {
    system: system.length > 0 ? system : undefined,
    messages: plan.turns.map((turn) => ({ role: turn.role, content: blocksOf(turn) })),
    inferenceConfig: { maxTokens, temperature, topP, stopSequences: plan.stop },
    toolConfig: toolConfigOf(plan, claude !== undefined),
    outputConfig: jsonSchema && { textFormat: { type: "json_schema", structure: { jsonSchema } } },
    additionalModelRequestFields: thinking || effort ? { thinking, output_config: effort && { effort } } : undefined,
  };
  const path = `/model/${encodeURIComponent(model)}/${context.stream ? "converse-stream" : "converse"}`;
  return { path, body, decoder: plan.decoder };
}

function longestCache(model: string, claude: ClaudeModel | undefined): CacheTtl | undefined {
  if (claude) return claude.version >= 405 ? "1h" : "5m";
  // An application profile does not name its model, so the caller's marks are trusted.
  if (model.includes(":application-inference-profile/")) return "1h";
  return model.includes("amazon.nova") ? "5m" : undefined;
}

function toolConfigOf({ tools, toolCaches, toolChoice }: Plan, isClaude: boolean): ToolConfig | undefined {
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
        ...(isClaude ? cachePoints({ cache: toolCaches?.[at] }) : []),
      ]),
      // "auto" is the default, and some models refuse any toolChoice.
      toolChoice: toolChoice === "required" ? { any: {} } : named,
    }
  );
}
