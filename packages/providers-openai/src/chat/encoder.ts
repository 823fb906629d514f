import type { JsonSchema, Message } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import type { CheckedRequest, EncodeContext } from "@llayer/stream-normalizer";
import { strictSchema } from "../strict-schema.js";
import type { Dialect } from "./dialect.js";
import { encodeMessages } from "./messages.js";
import { encodeSettings, encodeStop } from "./settings.js";
import type { ChatBody } from "./wire.js";

export function encodeChat(
  request: CheckedRequest,
  dialect: Dialect,
  context: EncodeContext,
): { path: string; body: ChatBody } {
  const format = encodeFormat(request, dialect, context);
  const body: ChatBody = {
    model: request.model,
    messages: encodeMessages(withJsonInstruction(request, format), dialect, context),
    stop: encodeStop(request, dialect, context),
    response_format: format,
  };
  Object.assign(body, encodeSettings(request, dialect, context), encodeTools(request, dialect, context));
  body[dialect.maxTokensField ?? "max_tokens"] = request.maxTokens;
  body[dialect.seedField ?? "seed"] = request.seed;
  if (context.stream) body.stream = true;
  if (context.stream && !dialect.noStreamOptions) body.stream_options = { include_usage: true };
  return { path: "/chat/completions", body };
}

function encodeTools(request: CheckedRequest, dialect: Dialect, context: EncodeContext): Partial<ChatBody> {
  const { tools: given, toolChoice: choice } = request;
  const isForced = choice === "required" || typeof choice === "object";
  if (!given?.length) {
    if (isForced) context.omit("toolChoice", "the request has no tools");
    return {};
  }
  if (dialect.noTools) context.refuse("this model takes no tools on this host");
  const tools = given.map(({ name, description, parameters, strict, cache }) => ({
    type: "function" as const,
    function: { name, description, ...(strict ? strictParameters(parameters) : { parameters, strict }) },
    ...(cache && dialect.cacheMark === "cache_control" && { cache_control: { type: "ephemeral" } }),
  }));
  const named = typeof choice === "object" ? choice.name : undefined;
  const isThinking = dialect.reasoningStyle === "switch" && request.reasoning?.effort !== "none";
  if (dialect.noToolChoice || (isForced && isThinking)) {
    if (choice === "none") return {};
    if (isForced)
      context.omit("toolChoice", `the model cannot be made to call a tool${isThinking ? " while it thinks" : ""}`);
    return { tools };
  }
  if (named !== undefined) return { tools, tool_choice: { type: "function", function: { name: named } } };
  return { tools, tool_choice: isForced ? (dialect.forcedChoice ?? "required") : choice };
}

function strictParameters(given: JsonSchema): { parameters: JsonSchema; strict: boolean } {
  const { schema, strict } = strictSchema(given);
  return { parameters: schema, strict };
}

function encodeFormat(request: CheckedRequest, { json }: Dialect, context: EncodeContext): ChatBody["response_format"] {
  if (!request.responseFormat) return undefined;
  const { schema, name: given } = request.responseFormat;
  if (json === "none") {
    context.adjust("responseFormat", "the model has no JSON mode, so the prompt asks for JSON");
    return undefined;
  }
  if (schema && json === "object") context.adjust("responseFormat", "the host takes no schema, so the prompt holds it");
  if (!schema || json === "object") return { type: "json_object" };
  const name = given?.replace(/[^\w-]/g, "_").slice(0, 64) || "response";
  return { type: "json_schema", json_schema: { name, ...(json === "strict" ? strictSchema(schema) : { schema }) } };
}

/** Hosts refuse JSON mode unless the prompt asks for JSON, and a schema that is not sent must be told. */
function withJsonInstruction(request: CheckedRequest, format: ChatBody["response_format"]): readonly Message[] {
  const { messages, responseFormat } = request;
  if (!responseFormat || format?.type === "json_schema") return messages;
  const { schema } = responseFormat;
  if (format && !schema && messages.some((message) => /json/i.test(textOf(message.content)))) return messages;
  const content = schema
    ? `Reply with JSON that fits this schema: ${JSON.stringify(schema)}`
    : "Reply with a JSON object.";
  const firstTurn = messages.findIndex((message) => message.role !== "system");
  const at = firstTurn < 0 ? messages.length : firstTurn;
  return [...messages.slice(0, at), { role: "system", content }, ...messages.slice(at)];
}
