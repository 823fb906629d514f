import type { Answer, Block } from "./answer.js";
import type { Dialect } from "./dialect.js";
import { recordOf, recordsOf } from "./request.js";

const stopReasons = { stop: "end_turn", length: "max_tokens", "tool-calls": "tool_use" };
const errorTypes: Record<number, string> = {
  401: "authentication_error",
  402: "billing_error",
  403: "permission_error",
  404: "not_found_error",
  413: "request_too_large",
  429: "rate_limit_error",
  504: "timeout_error",
  529: "overloaded_error",
};

const event = (type: string, data?: object): string => `event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`;

function message(answer: Answer, content: object[], stopReason: string | null, outputTokens: number): object {
  const { id, model, inputTokens } = answer;
  const usage = { input_tokens: inputTokens, output_tokens: outputTokens };
  const stop = { stop_reason: stopReason, stop_sequence: null };
  return { id: `msg_${id}`, type: "message", role: "assistant", model, content, ...stop, usage };
}

function contentOf({ call }: Block, text: string): object {
  return call ? { type: "tool_use", id: call.id, name: call.name, input: inputOf(text) } : { type: "text", text };
}

/** This API has no place for arguments that are cut short. */
function inputOf(text: string): unknown {
  try {
    return text === "" ? {} : JSON.parse(text);
  } catch {
    return {};
  }
}

export const anthropicDialect: Dialect = {
  requestIdHeader: "request-id",
  ping: event("ping"),
  ask(body) {
    const format = recordOf(body.output_config).format;
    return {
      maxTokens: body.max_tokens,
      tools: recordsOf(body.tools).map(({ name, input_schema }) => ({ name, schema: input_schema })),
      toolChoice: recordOf(body.tool_choice).type,
      forcedTool: recordOf(body.tool_choice).name,
      json: format ? { schema: recordOf(format).schema } : undefined,
    };
  },
  whole(answer) {
    const content = answer.blocks.map((block) => contentOf(block, block.tokens.join("")));
    return message(answer, content, stopReasons[answer.finish], answer.outputTokens);
  },
  opening: (answer) => event("message_start", { message: message(answer, [], null, 0) }),
  *tokens(answer) {
    for (const [index, block] of answer.blocks.entries()) {
      for (const [position, text] of block.tokens.entries()) {
        const delta = block.call ? { type: "input_json_delta", partial_json: text } : { type: "text_delta", text };
        const start =
          position === 0 ? event("content_block_start", { index, content_block: contentOf(block, "") }) : "";
        const stop = position === block.tokens.length - 1 ? event("content_block_stop", { index }) : "";
        yield start + event("content_block_delta", { index, delta }) + stop;
      }
    }
  },
  closing({ finish, outputTokens }) {
    const delta = { stop_reason: stopReasons[finish], stop_sequence: null };
    return event("message_delta", { delta, usage: { output_tokens: outputTokens } }) + event("message_stop");
  },
  error(status, message, isQuota) {
    const type = errorTypes[status] ?? (status >= 500 ? "api_error" : "invalid_request_error");
    const details = isQuota ? { error_code: "enforced_spend_limit_reached" } : undefined;
    return { type: "error", error: { type, message, details } };
  },
  errorEvent: (error) => event("error", error),
  resetHeaders(waitMs) {
    // Clients measure the wait from the date header, which holds whole seconds.
    const date = new Date().toUTCString();
    const reset = new Date(Date.parse(date) + waitMs).toISOString();
    return { date, "anthropic-ratelimit-requests-remaining": "0", "anthropic-ratelimit-requests-reset": reset };
  },
};
