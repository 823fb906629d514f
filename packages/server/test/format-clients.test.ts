import { anthropic } from "@llayer/providers-anthropic";
import { simulator } from "@llayer/testing";
import { afterAll } from "vitest";
import { asFetch } from "../src/index.js";
import { describeAiSdkFormats, describeAnthropicClient, describeOpenAIResponsesClient } from "./clients/index.js";

const provider = await simulator();
afterAll(() => provider.close());
const apiKey = "made-up-key-0123456789";
const fetch = asFetch(anthropic({ apiKey, baseUrl: provider.baseUrl }));

for (const suite of [describeOpenAIResponsesClient, describeAnthropicClient, describeAiSdkFormats]) {
  suite(() => ({ baseUrl: "http://127.0.0.1/v1", apiKey, fetch, provider }));
}
