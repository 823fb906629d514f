import type { ChatRequest } from "@llayer/core";
import { toMessage } from "./messages.js";
import type { ChatBody } from "./schema.js";

type Draft = { -readonly [Field in keyof ChatRequest]: ChatRequest[Field] };

/** A field that was not given stays absent, so that `defaults` can fill it and cache keys agree. */
export function chatRequest(body: ChatBody): ChatRequest {
  const request: Draft = { messages: body.messages.map(toMessage) };
  const { tool_choice: choice, response_format: format } = body;
  const maxTokens = body.max_completion_tokens ?? body.max_tokens;
  if (body.model) request.model = body.model;
  if (maxTokens) request.maxTokens = maxTokens;
  if (body.temperature != null) request.temperature = body.temperature;
  if (body.top_p != null) request.topP = body.top_p;
  if (body.seed != null) request.seed = body.seed;
  if (body.stop?.length) request.stop = [body.stop].flat();
  if (body.reasoning_effort) request.reasoning = { effort: body.reasoning_effort };
  if (body.tools?.length) {
    request.tools = body.tools.map(({ function: { name, description, parameters } }) => ({
      name,
      ...(description && { description }),
      parameters: parameters ?? { type: "object", properties: {} },
    }));
  }
  // With no tools, "auto" and "none" ask for nothing.
  if (choice && (request.tools || (choice !== "auto" && choice !== "none"))) {
    request.toolChoice = typeof choice === "string" ? choice : { name: choice.function.name };
  }
  if (format?.type === "json_object") request.responseFormat = { type: "json" };
  if (format?.type === "json_schema") {
    const { name, schema, description } = format.json_schema;
    request.responseFormat = {
      type: "json",
      name,
      ...(schema && { schema: description ? { description, ...schema } : schema }),
    };
  }
  const passed = passedOn(body);
  if (passed) request.providerOptions = { openai: passed, azure: passed };
  return request;
}

/** A fixed list: none of these can raise a price, or change the model, the address or streaming. */
function passedOn(body: ChatBody): Record<string, unknown> | undefined {
  const passed: Record<string, unknown> = {};
  if (body.frequency_penalty) passed.frequency_penalty = body.frequency_penalty;
  if (body.presence_penalty) passed.presence_penalty = body.presence_penalty;
  if (body.logit_bias && Object.keys(body.logit_bias).length > 0) passed.logit_bias = body.logit_bias;
  if (body.parallel_tool_calls === false && body.tools?.length) passed.parallel_tool_calls = false;
  if (body.prompt_cache_key) passed.prompt_cache_key = body.prompt_cache_key;
  return Object.keys(passed).length > 0 ? passed : undefined;
}

/** Hints that a `ChatRequest` has no place for, and that do not change the question. */
export function omittedFields({ messages, tools, metadata, verbosity }: ChatBody): string[] {
  const omitted = new Set<string>();
  for (const message of messages) {
    if (message.name && message.role !== "tool") omitted.add("messages.name");
    for (const part of message.content ?? []) {
      if (part.type === "image_url" && (part.image_url.detail ?? "auto") !== "auto") omitted.add("image_url.detail");
      if (part.type === "file" && part.file.filename) omitted.add("file.filename");
    }
  }
  if (tools?.some((tool) => tool.function.strict)) omitted.add("tools.strict");
  if (verbosity && verbosity !== "medium") omitted.add("verbosity");
  for (const key of Object.keys(metadata ?? {}))
    if (key !== "user" && key !== "feature") omitted.add(`metadata.${key}`);
  return [...omitted];
}
