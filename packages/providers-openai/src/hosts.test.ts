import { afterEach, expect, it, vi } from "vitest";
import { apiKey, exchange, type Make, question } from "../test/chat-host.js";
import {
  azure,
  compatible,
  deepseek,
  groq,
  mistral,
  ollama,
  openai,
  openrouter,
  perplexity,
  snowflake,
  together,
  vllm,
  xai,
} from "./index.js";

afterEach(() => vi.unstubAllEnvs());

const responsesReply = '{"status":"completed","output":[]}';
const keyless =
  (make: Make): Make =>
  ({ fetch }) =>
    make({ fetch });

it.each([
  [openrouter, "OPENROUTER_API_KEY", "https://openrouter.ai/api/v1"],
  [groq, "GROQ_API_KEY", "https://api.groq.com/openai/v1"],
  [deepseek, "DEEPSEEK_API_KEY", "https://api.deepseek.com"],
  [mistral, "MISTRAL_API_KEY", "https://api.mistral.ai/v1"],
  [xai, "XAI_API_KEY", "https://api.x.ai/v1"],
  [together, "TOGETHER_API_KEY", "https://api.together.xyz/v1"],
  [ollama, "OLLAMA_API_KEY", "http://localhost:11434/v1"],
  [vllm, "VLLM_API_KEY", "http://localhost:8000/v1"],
  [snowflake, "SNOWFLAKE_TOKEN", "https://my-org.snowflakecomputing.com/api/v2/cortex/v1"],
])("a preset finds its key and address (%#)", async (make, variable, base) => {
  vi.stubEnv(variable, apiKey).stubEnv("SNOWFLAKE_ACCOUNT", "my_org");
  const { url, headers } = await exchange(keyless(make));
  expect([url, headers.get("authorization")]).toEqual([`${base}/chat/completions`, `Bearer ${apiKey}`]);
});

it("speaks Responses at OpenAI and Perplexity, and Chat elsewhere, unless told", async () => {
  expect((await exchange(openai, {}, responsesReply)).url).toBe("https://api.openai.com/v1/responses");
  expect((await exchange(perplexity, {}, responsesReply)).url).toBe("https://api.perplexity.ai/v1/responses");
  vi.stubEnv("OPENAI_BASE_URL", "http://127.0.0.1:1/v1");
  expect((await exchange(openai)).url).toBe("http://127.0.0.1:1/v1/chat/completions");
  const told = await exchange((options) => openai({ ...options, api: "responses" }), {}, responsesReply);
  expect(told.url).toBe("http://127.0.0.1:1/v1/responses");
});

it("never gives OpenAI's key to a compatible host", async () => {
  vi.stubEnv("OPENAI_API_KEY", apiKey);
  const { headers, result } = await exchange(({ fetch }) =>
    compatible({ name: "mine", baseUrl: "http://127.0.0.1:1", fetch }),
  );
  expect([headers.get("authorization"), result.provider]).toEqual([null, "mine"]);
});

it("reaches Azure by resource, endpoint or older URL, with a key or a token", async () => {
  const byKey = await exchange((options) => azure({ ...options, resource: "r" }), {
    model: "Mistral-Large",
    maxTokens: 9,
  });
  expect([byKey.url, byKey.headers.get("api-key"), byKey.body.max_tokens]).toEqual([
    "https://r.openai.azure.com/openai/v1/chat/completions",
    apiKey,
    9,
  ]);
  vi.stubEnv("AZURE_OPENAI_ENDPOINT", "https://r.openai.azure.com/");
  const byToken = await exchange((options) => azure({ ...options, auth: "entra" }));
  expect([byToken.url, byToken.headers.get("authorization")]).toEqual([byKey.url, `Bearer ${apiKey}`]);
  const older = await exchange((options) =>
    azure({ ...options, baseUrl: "http://127.0.0.1:1/openai/deployments/d?api-version=1" }),
  );
  expect(older.url).toBe("http://127.0.0.1:1/openai/deployments/d/chat/completions?api-version=1");
});

it("names what is missing or wrong", async () => {
  await expect(groq()(question)).rejects.toThrow("GROQ_API_KEY");
  await expect(azure({ apiKey })(question)).rejects.toThrow("AZURE_OPENAI_ENDPOINT");
  await expect(snowflake({ apiKey })(question)).rejects.toThrow("SNOWFLAKE_ACCOUNT");
  expect(() => azure({ resource: "a/b" })).toThrow('"resource" must be');
  // @ts-expect-error: no such API
  expect(() => openai({ api: "completions" })).toThrow('"api" must be');
  // @ts-expect-error: no baseUrl
  expect(() => compatible({ name: "mine" })).toThrow('"baseUrl" must be');
});
