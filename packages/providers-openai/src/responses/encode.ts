import type { ChatRequest, Tool } from "@llayer/core";
import { type CheckedRequest, type Decoder, type EncodeContext, withinCeiling } from "@llayer/stream-normalizer";
import { withOneSystemMessage } from "../chat/messages.js";
import type { LlamaFields } from "../chat/wire.js";
import type { Dialect } from "../dialect.js";
import { canReason, type Effort, openaiModel } from "../models/openai.js";
import { type ResponseFormat, responseFormatOf, withJsonInstruction } from "../response-format.js";
import { samplingAndEffort, templateVariables } from "../sampling-and-effort.js";
import { strictSchema } from "../strict-schema.js";
import { isForced, offerTools } from "../tool-choice.js";
import { responsesDecoderWithin } from "./decoder.js";
import { inputItems } from "./input.js";
import type { FunctionTool, ResponsesBody } from "./wire.js";

const minOutputTokens = 16;

/** A stateless request: the provider stores nothing, and reasoning travels in the history. */
export function encodeResponses(
  request: CheckedRequest,
  context: EncodeContext,
  dialect: Dialect = {},
): { path: string; body: ResponsesBody; decoder: Decoder } {
  const model = openaiModel(request.model);
  const { temperature, topP, effort } = samplingAndEffort(request, context, dialect.efforts);
  if (request.stop?.length) context.omit("stop", "the Responses API has no stop sequences");
  if (request.seed !== undefined) context.omit("seed", "the Responses API has no seed");

  const marksCache = model?.cacheBreakpoints ?? false;
  if (
    !marksCache &&
    request.messages.some(({ content }) => typeof content !== "string" && content.some((part) => part.cache))
  ) {
    context.omit("cache", "the model takes no cache breakpoints on this host");
  }

  const format = responseFormatOf(request, { ...dialect, json: jsonStyle(dialect) }, context);
  const messages = withJsonInstruction(request, format, "Answer in JSON.");
  const maxTokens = withinCeiling(request.maxTokens, dialect.maxOutput, context);
  const isEncrypted = !dialect.plainResponses && canReason(request.model) !== false;
  const items = inputItems(dialect.oneSystemMessage ? withOneSystemMessage(messages) : messages, marksCache, context);
  const body: ResponsesBody = {
    model: request.model,
    // OpenAI takes a message with no type. Other hosts need not.
    input: model && !dialect.plainResponses ? items : items.map((item) => ({ type: "message", ...item })),
    stream: context.stream || undefined,
    store: false,
    include: isEncrypted ? ["reasoning.encrypted_content"] : undefined,
    max_output_tokens: outputLimit(maxTokens, model !== undefined, context),
    temperature,
    top_p: topP,
    ...reasoningFields(effort, dialect),
    ...toolFields(request, dialect, context),
    ...formatFields(format, dialect),
  };
  return { path: "/responses", body, decoder: responsesDecoderWithin(body.max_output_tokens) };
}

/** A host's limits on Chat Completions do not hold for a Responses API that is modelled on OpenAI's. */
function jsonStyle({ plainResponses, json }: Dialect): Dialect["json"] {
  return plainResponses ? json : "strict";
}

/** No summary is asked for, because an organisation that OpenAI has not verified is refused one. */
function reasoningFields(effort: Effort | undefined, dialect: Dialect): Partial<ResponsesBody> & LlamaFields {
  if (effort === undefined) return {};
  return dialect.reasoningStyle === "template"
    ? { chat_template_kwargs: templateVariables(effort) }
    : { reasoning: { effort } };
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

function toolFields(request: ChatRequest, dialect: Dialect, context: EncodeContext): Partial<ResponsesBody> {
  // Hosted tools, such as web search, come in by `providerOptions`.
  if (!request.tools?.length && !Object.values(request.providerOptions ?? {}).some((extra) => extra?.tools)) {
    return isForced(request.toolChoice) ? context.refuse("toolChoice needs at least one tool") : {};
  }
  const { tools, choice } = offerTools(request, dialect, context);
  return {
    tools: tools.length > 0 ? tools.map(functionTool) : undefined,
    tool_choice: typeof choice === "object" ? { type: "function", name: choice.name } : choice,
  };
}

function formatFields(format: ResponseFormat | undefined, dialect: Dialect): Partial<ResponsesBody> & LlamaFields {
  if (!format) return {};
  if (dialect.plainResponses) return { response_format: format };
  return { text: { format: format.type === "json_schema" ? { type: format.type, ...format.json_schema } : format } };
}
