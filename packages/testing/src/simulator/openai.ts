import type { Answer } from "./answer.js";
import type { Dialect } from "./dialect.js";
import { recordOf, recordsOf } from "./request.js";

const finishReasons = { stop: "stop", length: "length", "tool-calls": "tool_calls" };
const errorCodes: Record<number, string> = {
  401: "invalid_api_key",
  429: "rate_limit_exceeded",
  503: "server_is_overloaded",
};

const event = (data: object): string => `data: ${JSON.stringify(data)}\n\n`;

function envelope({ id, model }: Answer, object: string): object {
  return { id: `chatcmpl-${id}`, object, created: Math.floor(Date.now() / 1_000), model };
}

function chunk(answer: Answer, delta: object, finish: string | null = null): string {
  return event({ ...envelope(answer, "chat.completion.chunk"), choices: [{ index: 0, delta, finish_reason: finish }] });
}

function usageOf({ inputTokens, outputTokens }: Answer): object {
  return { prompt_tokens: inputTokens, completion_tokens: outputTokens, total_tokens: inputTokens + outputTokens };
}

export const openaiDialect: Dialect = {
  requestIdHeader: "x-request-id",
  ping: ": ping\n\n",
  ask(body) {
    const format = recordOf(body.response_format);
    const tools = recordsOf(body.tools).map((tool) => recordOf(tool.function));
    return {
      maxTokens: body.max_completion_tokens ?? body.max_tokens,
      tools: tools.map(({ name, parameters }) => ({ name, schema: parameters })),
      toolChoice: body.tool_choice,
      forcedTool: recordOf(recordOf(body.tool_choice).function).name,
      json: String(format.type).startsWith("json") ? { schema: recordOf(format.json_schema).schema } : undefined,
    };
  },
  whole(answer) {
    const calls = answer.blocks.flatMap(({ call, tokens }) =>
      call ? [{ id: call.id, type: "function", function: { name: call.name, arguments: tokens.join("") } }] : [],
    );
    const content = answer.blocks.find(({ call }) => !call)?.tokens.join("") ?? (calls.length > 0 ? null : "");
    const message = { role: "assistant", content, refusal: null, ...(calls.length > 0 && { tool_calls: calls }) };
    const choices = [{ index: 0, message, logprobs: null, finish_reason: finishReasons[answer.finish] }];
    return { ...envelope(answer, "chat.completion"), choices, usage: usageOf(answer) };
  },
  opening: (answer) => chunk(answer, { role: "assistant", content: "" }),
  *tokens(answer) {
    for (const { call, tokens } of answer.blocks) {
      for (const [position, text] of tokens.entries()) {
        const start = position === 0 && {
          id: call?.id,
          type: "function",
          function: { name: call?.name, arguments: text },
        };
        const fragment = start || { function: { arguments: text } };
        yield chunk(answer, call ? { tool_calls: [{ index: call.index, ...fragment }] } : { content: text });
      }
    }
  },
  closing(answer, body) {
    const usage = recordOf(body.stream_options).include_usage
      ? event({ ...envelope(answer, "chat.completion.chunk"), choices: [], usage: usageOf(answer) })
      : "";
    return `${chunk(answer, {}, finishReasons[answer.finish])}${usage}data: [DONE]\n\n`;
  },
  error(status, message, isQuota) {
    if (isQuota) return { error: { message, type: "insufficient_quota", param: null, code: "insufficient_quota" } };
    const type = status >= 500 ? "server_error" : status === 429 ? "requests" : "invalid_request_error";
    return { error: { message, type, param: null, code: errorCodes[status] ?? null } };
  },
  errorEvent: event,
  resetHeaders: (waitMs) => ({ "x-ratelimit-remaining-requests": "0", "x-ratelimit-reset-requests": `${waitMs}ms` }),
};
