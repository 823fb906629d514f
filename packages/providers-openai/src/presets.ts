import { type Complete, LlmError } from "@llayer/core";
import { readEnv } from "@llayer/core/kit";
import { chatDecoderFor } from "./chat/decoder.js";
import { type Host, hostProvider, type OpenAIOptions } from "./host.js";
import { openaiIds, openaiModel } from "./models/openai.js";
import { groqModel, mistralIds, mistralModel, xaiModel } from "./models/others.js";

type Preset = (options?: OpenAIOptions) => Complete;

function preset(host: Host): Preset {
  return (options = {}) => hostProvider(host, options);
}

/** OpenRouter, whose model ids are `vendor/model`. The key is `OPENROUTER_API_KEY`. */
export const openrouter: Preset = preset({
  name: "openrouter",
  baseUrl: { default: "https://openrouter.ai/api/v1" },
  apiKey: { env: ["OPENROUTER_API_KEY"] },
  // It may send the next step to OpenAI, which takes no longer id.
  toolCallIds: { ...openaiIds, own: /^.{1,40}$/ },
  dialect: (model) => ({
    reasoningStyle: "object",
    maxOutput: openaiModel(model.replace(/^openai\//, ""))?.maxOutput,
    fileUrls: "file_data",
    cacheMark: "cache_control",
    json: model.startsWith("openai/") ? "strict" : undefined,
  }),
});

/** Groq. The key is `GROQ_API_KEY`. */
export const groq: Preset = preset({
  name: "groq",
  baseUrl: { default: "https://api.groq.com/openai/v1" },
  apiKey: { env: ["GROQ_API_KEY"] },
  dialect: (model) => ({
    maxTokensField: "max_completion_tokens",
    maxStops: 4,
    noJsonWithTools: true,
    ...groqModel(model),
  }),
});

/** DeepSeek. The key is `DEEPSEEK_API_KEY`. */
export const deepseek: Preset = preset({
  name: "deepseek",
  baseUrl: { default: "https://api.deepseek.com" },
  apiKey: { env: ["DEEPSEEK_API_KEY"] },
  dialect: () => ({
    reasoningStyle: "switch",
    efforts: ["none", "low", "medium", "high", "max"],
    needsReasoningContent: true,
    json: "object",
  }),
});

/** Mistral. The key is `MISTRAL_API_KEY`. */
export const mistral: Preset = preset({
  name: "mistral",
  baseUrl: { default: "https://api.mistral.ai/v1" },
  apiKey: { env: ["MISTRAL_API_KEY"] },
  toolCallIds: mistralIds,
  dialect: (model) => ({
    seedField: "random_seed",
    noStreamOptions: true,
    forcedChoice: "any",
    noUserAfterTool: true,
    marksPrefill: true,
    fileUrls: "document_url",
    ...mistralModel(model),
  }),
});

/** xAI. The key is `XAI_API_KEY`. */
export const xai: Preset = preset({
  name: "xai",
  baseUrl: { default: "https://api.x.ai/v1" },
  apiKey: { env: ["XAI_API_KEY"] },
  chatDecoder: chatDecoderFor({ reasoningIsApart: true }),
  dialect: (model) => ({ maxTokensField: "max_completion_tokens", ...xaiModel(model) }),
});

/** Together AI, whose model ids are `Org/Model`. The key is `TOGETHER_API_KEY`. */
export const together: Preset = preset({
  name: "together",
  baseUrl: { default: "https://api.together.xyz/v1" },
  apiKey: { env: ["TOGETHER_API_KEY"] },
  dialect: () => ({ efforts: ["low", "medium", "high"] }),
});

/** Ollama, on this machine unless `baseUrl` says otherwise. The key, if it needs one, is `OLLAMA_API_KEY`. */
export const ollama: Preset = preset({
  name: "ollama",
  baseUrl: { default: "http://localhost:11434/v1" },
  apiKey: { env: ["OLLAMA_API_KEY"], optional: true },
  dialect: () => ({ efforts: ["none", "low", "medium", "high"], noToolChoice: true, inlineImagesOnly: true }),
});

/** A vLLM server, on this machine unless `baseUrl` says otherwise. The key, if it needs one, is `VLLM_API_KEY`. */
export const vllm: Preset = preset({
  name: "vllm",
  baseUrl: { default: "http://localhost:8000/v1" },
  apiKey: { env: ["VLLM_API_KEY"], optional: true },
  dialect: () => ({ efforts: ["none", "low", "medium", "high"], oneSystemMessage: true }),
});

/**
 * llama.cpp's server, at `LLAMACPP_BASE_URL` or on this machine. The key, if it needs one, is `LLAMA_API_KEY`.
 *
 * @example
 * const { text } = await llamacpp()({ model: "local", messages: [{ role: "user", content: "Hello" }] });
 */
export const llamacpp: Preset = preset({
  name: "llamacpp",
  baseUrl: { env: ["LLAMACPP_BASE_URL"], default: "http://127.0.0.1:8080/v1" },
  apiKey: { env: ["LLAMA_API_KEY"], optional: true },
  // The server offers to keep a connection, then closes it after a stream, under the next request.
  headers: () => ({ connection: "close" }),
  dialect: () => ({ reasoningStyle: "template", noNamedChoice: true, oneSystemMessage: true, plainResponses: true }),
});

/** Perplexity, through Responses, since it has ended Chat Completions. The key is `PERPLEXITY_API_KEY`. */
export const perplexity: Preset = preset({
  name: "perplexity",
  baseUrl: { default: "https://api.perplexity.ai/v1" },
  apiKey: { env: ["PERPLEXITY_API_KEY"] },
  defaultApi: () => "responses",
  // By the request type of `@perplexity-ai/perplexity_ai`.
  dialect: () => ({
    efforts: ["minimal", "low", "medium", "high", "xhigh"],
    noToolChoice: true,
    json: "schema",
    plainResponses: true,
  }),
});

/** Snowflake Cortex, at the account that `SNOWFLAKE_ACCOUNT` names. The key is `SNOWFLAKE_TOKEN`. */
export const snowflake: Preset = preset({
  name: "snowflake",
  baseUrl: { default: snowflakeUrl },
  apiKey: { env: ["SNOWFLAKE_TOKEN"] },
  dialect: (model) => ({
    maxTokensField: "max_completion_tokens",
    ...(model.startsWith("claude") && { reasoningStyle: "object", cacheMark: "cache_control" }),
    ...(!/^(claude|openai)/.test(model) && { noTools: true, json: "none" }),
  }),
});

function snowflakeUrl(): string {
  const account = readEnv("SNOWFLAKE_ACCOUNT") ?? "";
  if (/^[\w.-]+$/.test(account))
    return `https://${account.replaceAll("_", "-")}.snowflakecomputing.com/api/v2/cortex/v1`;
  const message = "snowflake: there is no base URL. Set SNOWFLAKE_ACCOUNT to an account identifier, or pass baseUrl.";
  throw new LlmError("not-found", message, { provider: "snowflake" });
}
