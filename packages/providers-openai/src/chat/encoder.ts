import type { JsonSchema } from "@llayer/core";
import { type CheckedRequest, type EncodeContext, withinCeiling } from "@llayer/stream-normalizer";
import type { Dialect } from "../dialect.js";
import { responseFormatOf, withJsonInstruction } from "../response-format.js";
import { strictSchema } from "../strict-schema.js";
import { isForced, offerTools } from "../tool-choice.js";
import { encodeMessages } from "./messages.js";
import { encodeSettings, encodeStop } from "./settings.js";
import type { ChatBody } from "./wire.js";

export function encodeChat(
  request: CheckedRequest,
  dialect: Dialect,
  context: EncodeContext,
): { path: string; body: ChatBody } {
  const format = responseFormatOf(request, dialect, context);
  const body: ChatBody = {
    model: request.model,
    messages: encodeMessages(withJsonInstruction(request, format), dialect, context),
    stop: encodeStop(request, dialect, context),
    response_format: format,
  };
  Object.assign(body, encodeSettings(request, dialect, context), encodeTools(request, dialect, context));
  body[dialect.maxTokensField ?? "max_tokens"] = withinCeiling(request.maxTokens, dialect.maxOutput, context);
  body[dialect.seedField ?? "seed"] = request.seed;
  if (context.stream) body.stream = true;
  if (context.stream && !dialect.noStreamOptions) body.stream_options = { include_usage: true };
  return { path: "/chat/completions", body };
}

function encodeTools(request: CheckedRequest, dialect: Dialect, context: EncodeContext): Partial<ChatBody> {
  if (!request.tools?.length) {
    if (isForced(request.toolChoice)) context.omit("toolChoice", "the request has no tools");
    return {};
  }
  const { tools: given, choice } = offerTools(request, dialect, context);
  if (given.length === 0) return {};
  const tools = given.map(({ name, description, parameters, strict, cache }) => ({
    type: "function" as const,
    function: { name, description, ...(strict ? strictParameters(parameters) : { parameters, strict }) },
    ...(cache && dialect.cacheMark === "cache_control" && { cache_control: { type: "ephemeral" } }),
  }));
  if (typeof choice === "object") return { tools, tool_choice: { type: "function", function: { name: choice.name } } };
  return { tools, tool_choice: choice === "required" ? (dialect.forcedChoice ?? choice) : choice };
}

function strictParameters(given: JsonSchema): { parameters: JsonSchema; strict: boolean } {
  const { schema, strict } = strictSchema(given);
  return { parameters: schema, strict };
}
