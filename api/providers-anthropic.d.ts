import { Complete } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    anthropic,
    anthropicDecoder,
    type AnthropicOptions,
};

type AnthropicOptions = ProviderOptions;

declare function anthropic(options?: AnthropicOptions): Complete;

declare const anthropicDecoder: Decoder;
