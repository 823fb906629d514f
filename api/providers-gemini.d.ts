import { Adapter } from "@llayer/stream-normalizer";
import { Complete } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { Embed } from "@llayer/core";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    gemini,
    geminiAdapter,
    geminiDecoder,
    geminiEmbeddings,
    type GeminiOptions,
};

type GeminiOptions = ProviderOptions;

declare function gemini(options?: GeminiOptions): Complete;

declare const geminiAdapter: Adapter;

declare const geminiDecoder: Decoder;

declare function geminiEmbeddings(options?: GeminiOptions): Embed;
