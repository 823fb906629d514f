import type { ChatRequest, Tool } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import type { CheckedRequest, EncodeContext } from "@llayer/stream-normalizer";
import { openaiModel, samplingAndEffort } from "../models.js";
import { strictSchema } from "../strict-schema.js";
import { inputItems } from "./input.js";
import type { FunctionTool, ResponsesBody, TextFormat } from "./wire.js";

const minOutputTokens = 16;

/** A stateless request: the provider stores nothing, and reasoning travels in the history. */
export function encodeResponses(
  request: CheckedRequest,
  context: EncodeContext,
): { path: string; body: ResponsesBody } {
  const traits = openaiModel(request.model);
  const mayReason = traits?.reasons ?? true;
  const { temperature, topP, effort } = samplingAndEffort(request, context);
  if (request.stop?.length) context.omit("stop", "the Responses API has no stop sequences");
  if (request.seed !== undefined) context.omit("seed", "the Responses API has no seed");

  const marksCache = traits?.cacheBreakpoints ?? false;
  if (
    !marksCache &&
    request.messages.some(({ content }) => typeof content !== "string" && content.some((part) => part.cache))
  ) {
    context.omit("cache", "the model takes no cache breakpoints on this host");
  }

  const input = inputItems(request.messages, marksCache, context);
  const format = textFormat(request.responseFormat);
  // JSON mode is refused unless the prompt asks for JSON.
  if (format?.type === "json_object" && !request.messages.some(({ content }) => /json/i.test(textOf(content)))) {
    input.unshift({ role: "system", content: "Answer in JSON." });
  }
  const body: ResponsesBody = {
    model: request.model,
    input,
    stream: context.stream || undefined,
    store: false,
    include: mayReason ? ["reasoning.encrypted_content"] : undefined,
    max_output_tokens: outputLimit(request.maxTokens, traits !== undefined, context),
    temperature,
    top_p: topP,
    reasoning: request.reasoning && mayReason ? { effort, summary: effort === "none" ? undefined : "auto" } : undefined,
    tools: request.tools?.length ? request.tools.map(functionTool) : undefined,
    tool_choice: toolChoice(request, context),
    text: format && { format },
  };
  return { path: "/responses", body };
}

function outputLimit(maxTokens: number | undefined, isOpenai: boolean, context: EncodeContext): number | undefined {
  if (!isOpenai || maxTokens === undefined || maxTokens >= minOutputTokens) return maxTokens;
  context.adjust("maxTokens", `the least that the Responses API takes is ${minOutputTokens}`);
  return minOutputTokens;
}

function functionTool({ name, description, parameters, strict: wanted }: Tool): FunctionTool {
  const { schema, strict } = wanted === false ? { schema: parameters, strict: false } : strictSchema(parameters);
  return { type: "function", name, description, parameters: schema, strict };
}

function toolChoice(request: ChatRequest, context: EncodeContext): ResponsesBody["tool_choice"] {
  const { tools, toolChoice: choice, providerOptions } = request;
  // Hosted tools, such as web search, come in by `providerOptions`.
  if (choice !== undefined && !tools?.length && !Object.values(providerOptions ?? {}).some((extra) => extra?.tools)) {
    return choice === "auto" || choice === "none" ? undefined : context.refuse("toolChoice needs at least one tool");
  }
  return typeof choice === "object" ? { type: "function", name: choice.name } : choice;
}

function textFormat(format: ChatRequest["responseFormat"]): TextFormat | undefined {
  if (!format) return undefined;
  if (!format.schema) return { type: "json_object" };
  const name = format.name?.replace(/[^\w-]/g, "_").slice(0, 64) || "response";
  return { type: "json_schema", name, ...strictSchema(format.schema) };
}
