import { Complete } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { Embed } from "@llayer/core";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    gemini,
    geminiDecoder,
    geminiEmbeddings,
    type GeminiOptions,
};

type GeminiOptions = ProviderOptions;

declare function gemini(options?: GeminiOptions): Complete;

declare const geminiDecoder: Decoder;

declare function geminiEmbeddings(options?: GeminiOptions): Embed;
