import type { Complete } from "@llayer/core";
import { extend } from "@llayer/core/kit";
import type { Dialect } from "./dialect.js";
import { type Host, hostProvider, type OpenAIOptions } from "./host.js";
import { canReason, openaiIds, openaiModel } from "./models/openai.js";
import { openaiService } from "./service.js";

const ownAddress = /^https:\/\/([\w-]+\.)?api\.openai\.com(\/|$)/;

/** For a host that serves OpenAI's models among others. */
export function dialectByModel(model: string, otherwise: Dialect): Dialect {
  return openaiModel(model) ? openaiDialect(model) : otherwise;
}

function openaiDialect(model: string): Dialect {
  return {
    openaiModels: true,
    maxTokensField: "max_completion_tokens",
    maxOutput: openaiModel(model)?.maxOutput,
    maxStops: 4,
    json: "strict",
    cacheMark: openaiModel(model)?.cacheBreakpoints ? "prompt_cache_breakpoint" : undefined,
  };
}

const host: Host = {
  ...openaiService,
  defaultApi: (baseUrl) => (ownAddress.test(baseUrl) ? "responses" : "chat"),
  toolCallIdsFor: (model) => openaiModel(model) && openaiIds,
  hasBothApis: (baseUrl) => ownAddress.test(baseUrl),
  dialect: (model, baseUrl) =>
    ownAddress.test(baseUrl)
      ? extend(openaiDialect(model), { systemRole: canReason(model) ? "developer" : undefined })
      : dialectByModel(model, {}),
};

/**
 * OpenAI, or whatever `baseUrl` or `OPENAI_BASE_URL` points to. The key is `OPENAI_API_KEY`.
 *
 * @example
 * const { text } = await openai()({ model: "gpt-6-luna", messages: [{ role: "user", content: "Hello" }] });
 */
export function openai(options: OpenAIOptions = {}): Complete {
  return hostProvider(host, options);
}
