export { describeAiSdkClient } from "./ai-sdk.js";
export { describeAiSdkFormats } from "./ai-sdk-formats.js";
export { describeAnthropicClient } from "./anthropic.js";
export { describeLangChainClient } from "./langchain.js";
export { describeOpenAIClient } from "./openai.js";
export { describeOpenAIResponsesClient } from "./openai-responses.js";
export type { ClientTarget } from "./target.js";
