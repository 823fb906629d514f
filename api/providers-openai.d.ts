import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { Embed } from "@llayer/core";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    azure,
    chatDecoder,
    compatible,
    deepseek,
    groq,
    llamacpp,
    mistral,
    ollama,
    openai,
    openaiEmbeddings,
    openaiModeration,
    openrouter,
    perplexity,
    responsesDecoder,
    snowflake,
    together,
    type AzureOptions,
    type CompatibleOptions,
    type Moderation,
    type ModerationRequest,
    type ModerationResult,
    type OpenAIOptions,
    vllm,
    xai,
};

interface AzureOptions extends OpenAIOptions {
    readonly resource?: string;
    readonly auth?: "key" | "entra";
}

interface CompatibleOptions extends OpenAIOptions {
    readonly name: string;
    readonly baseUrl: string;
    readonly maxTokensField?: "max_tokens" | "max_completion_tokens";
}

interface Moderation {
    readonly results: readonly ModerationResult[];
    readonly model: string;
    readonly provider: string;
}

interface ModerationRequest extends Pick<ChatRequest, "providerOptions"> {
    readonly model?: string;
    readonly input: readonly string[];
}

interface ModerationResult {
    readonly flagged: boolean;
    readonly categories: readonly string[];
    readonly scores: Readonly<Record<string, number>>;
}

interface OpenAIOptions extends ProviderOptions {
    readonly api?: "chat" | "responses";
}

type Preset = (options?: OpenAIOptions) => Complete;

declare function azure(options?: AzureOptions): Complete;

declare const chatDecoder: Decoder;

declare function compatible(options: CompatibleOptions): Complete;

declare const deepseek: Preset;

declare const groq: Preset;

declare const llamacpp: Preset;

declare const mistral: Preset;

declare const ollama: Preset;

declare function openai(options?: OpenAIOptions): Complete;

declare function openaiEmbeddings(options?: ProviderOptions): Embed;

declare function openaiModeration(options?: ProviderOptions): Complete<ModerationRequest, Moderation>;

declare const openrouter: Preset;

declare const perplexity: Preset;

declare const responsesDecoder: Decoder;

declare const snowflake: Preset;

declare const together: Preset;

declare const vllm: Preset;

declare const xai: Preset;
