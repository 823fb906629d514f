export { describeAiSdkClient } from "./ai-sdk.js";
export { describeLangChainClient } from "./langchain.js";
export { describeOpenAIClient } from "./openai.js";
export type { ClientTarget } from "./target.js";
