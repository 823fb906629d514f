import type { Layer } from "./call.js";
import type { ChatRequest } from "./chat.js";
import { defineLayer } from "./explain.js";
import { accepts, checkOptions } from "./kit/options.js";

export type RequestDefaults = Omit<ChatRequest, "messages" | "native" | "purpose">;

/**
 * Fills in what a request leaves out. `providerOptions` are merged option by option.
 *
 * @example
 * const complete = defaults({ model: "gpt-6-luna", maxTokens: 1_000 })(openai());
 */
export function defaults(fields: RequestDefaults): Layer {
  checkOptions("defaults", fields, {
    model: accepts.text,
    maxTokens: accepts.integer(1),
    temperature: accepts.number(0),
    topP: accepts.number(0, 1),
    stop: accepts.list(accepts.text),
    seed: accepts.integer(Number.MIN_SAFE_INTEGER),
    tools: accepts.list(accepts.object),
    toolChoice: accepts.either(accepts.oneOf("auto", "none", "required"), accepts.object),
    responseFormat: accepts.object,
    reasoning: accepts.object,
    providerOptions: accepts.object,
  });
  return defineLayer("defaults", (next) => (request, call) => next(withDefaults(request, fields), call));
}

function withDefaults(request: ChatRequest, fields: RequestDefaults): ChatRequest {
  const filled: Record<string, unknown> = { ...request };
  for (const [name, value] of Object.entries(fields)) filled[name] ??= value;
  if (fields.providerOptions && request.providerOptions) {
    const merged = { ...request.providerOptions };
    for (const [provider, options] of Object.entries(fields.providerOptions)) {
      merged[provider] = { ...options, ...merged[provider] };
    }
    filled.providerOptions = merged;
  }
  return filled as unknown as ChatRequest; // the request, plus checked fields of the same type
}
