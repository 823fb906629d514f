import { Complete } from "@llayer/core";
import { Decoder } from "@llayer/stream-normalizer";
import { ProviderOptions } from "@llayer/stream-normalizer";

export {
    bedrock,
    bedrockDecoder,
    type AwsCredentials,
    type BedrockOptions,
};

interface AwsCredentials {
    readonly accessKeyId: string;
    readonly secretAccessKey: string;
    readonly sessionToken?: string;
}

interface BedrockOptions extends ProviderOptions {
    readonly region?: string;
    readonly credentials?: CredentialSource;
    readonly baseModel?: string;
}

type CredentialSource = AwsCredentials | (() => AwsCredentials | Promise<AwsCredentials>);

declare function bedrock(options?: BedrockOptions): Complete;

declare const bedrockDecoder: Decoder;
