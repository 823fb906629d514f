import { Adapter } from "@llayer/stream-normalizer";
import { Complete } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    anthropic,
    anthropicDecoder,
    messagesAdapter,
    type AnthropicOptions,
};

type AnthropicOptions = ProviderOptions;

interface MessagesHost {
    readonly takesSampling?: boolean;
    readonly enforcesSchemas?: boolean;
}

declare function anthropic(options?: AnthropicOptions): Complete;

declare const anthropicDecoder: Decoder;

declare function messagesAdapter(host?: MessagesHost): Adapter;
