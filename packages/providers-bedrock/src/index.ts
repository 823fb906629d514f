export { type BedrockOptions, bedrock } from "./bedrock.js";
export { bedrockDecoder } from "./decoder.js";
export type { AwsCredentials } from "./sign.js";
