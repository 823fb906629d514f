import type { Completion } from "@llayer/core";
import { finishReasons, usageBody } from "./endings.js";

/**
 * Any completion as the body of an unstreamed Chat Completions reply.
 *
 * @example
 * return Response.json(toOpenAICompletion(await complete(request)));
 */
export function toOpenAICompletion(completion: Completion): object {
  const { parts, text, toolCalls, finishReason, model, usage } = completion;
  const calls = toolCalls.map(({ id, name, arguments: json }) => ({
    id,
    type: "function",
    function: { name, arguments: json },
  }));
  const message = {
    role: "assistant",
    content: text === "" && calls.length > 0 ? null : text,
    refusal: null,
    reasoning_content: parts.map((part) => (part.type === "reasoning" ? part.text : "")).join("") || undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
  };
  return {
    id: `chatcmpl-${crypto.randomUUID().replaceAll("-", "")}`,
    object: "chat.completion",
    created: Math.floor(Date.now() / 1_000),
    model,
    choices: [{ index: 0, message, logprobs: null, finish_reason: finishReasons[finishReason] }],
    usage: usage && usageBody(usage),
  };
}
