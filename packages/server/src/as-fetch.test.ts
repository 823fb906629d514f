import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { completion, LlmError } from "@llayer/core";
import { openai } from "@llayer/providers-openai";
import { simulator } from "@llayer/testing";
import { generateText } from "ai";
import OpenAI from "openai";
import { afterAll, expect, it, vi } from "vitest";
import { describeAiSdkClient, describeLangChainClient, describeOpenAIClient } from "../test/clients/index.js";
import { asFetch } from "./index.js";

const provider = await simulator();
afterAll(() => provider.close());
const apiKey = "made-up-key-0123456789";
const baseURL = "http://127.0.0.1:9/v1";
const fetch = asFetch(openai({ apiKey, baseUrl: provider.baseUrl }), { models: ["a", "org/b"] });
const target = () => ({ baseUrl: baseURL, apiKey, fetch, provider });
const body = { model: "m", messages: [{ role: "user" as const, content: "Hi" }] };

describeOpenAIClient(target);
describeAiSdkClient(target);
describeLangChainClient(target);

it("lists models to both official SDKs", async () => {
  const client = new OpenAI({ apiKey, baseURL, fetch });
  expect((await client.models.list()).data.map(({ id }) => id)).toEqual(["a", "org/b"]);
  expect(await client.models.retrieve("org/b")).toMatchObject({ id: "org/b", object: "model" });
  await expect(client.models.retrieve("c")).rejects.toMatchObject({ status: 404, code: "model_not_found" });
  const names = [];
  const claude = new Anthropic({ apiKey, authToken: null, baseURL: "http://127.0.0.1:9", fetch });
  for await (const model of claude.models.list()) names.push(model.display_name);
  expect(names).toEqual(["a", "org/b"]);
});

it("stops the official SDK's retries, but the AI SDK needs maxRetries: 0", async () => {
  const failing = vi.fn(() => Promise.reject(new LlmError("server", "Down.", { retryAfterMs: 1 })));
  const options = { apiKey, baseURL, fetch: asFetch(failing) };
  await expect(new OpenAI(options).chat.completions.create(body)).rejects.toMatchObject({ status: 502 });
  expect(failing).toHaveBeenCalledTimes(1);
  await expect(generateText({ model: createOpenAI(options).chat("m"), prompt: "Hi" })).rejects.toThrow("Down.");
  expect(failing).toHaveBeenCalledTimes(1 + 3);
});

it("rejects with the signal's reason, before the call and while the body is read", async () => {
  const reason = new Error("enough");
  const url = `${baseURL}/chat/completions`;
  const init = { method: "POST", body: JSON.stringify({ ...body, stream: true }) };
  await expect(fetch(url, { ...init, signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  const controller = new AbortController();
  provider.fail({ type: "stall", afterTokens: 1 });
  const reading = (await fetch(url, { ...init, signal: controller.signal })).text();
  controller.abort(reason);
  await expect(reading).rejects.toBe(reason);
});

it("takes a Request, and gives every call its metadata", async () => {
  const served = asFetch(async (_, call) => completion(call?.metadata?.tenant ?? ""), { metadata: { tenant: "acme" } });
  const response = await served(
    new Request(`${baseURL}/chat/completions`, { method: "POST", body: JSON.stringify(body) }),
  );
  expect(await response.json()).toMatchObject({ choices: [{ message: { content: "acme" } }] });
});

it("says that a key is missing, and does not blame the provider", async () => {
  const served = asFetch(openai({ apiKey: () => "", baseUrl: provider.baseUrl }));
  const body = JSON.stringify({ model: "a", messages: [{ role: "user", content: "Hi" }] });
  const response = await served("http://llayer/v1/chat/completions", { method: "POST", body });
  expect((await response.json()).error.message).toBe("openai: the apiKey option gave no key.");
});
