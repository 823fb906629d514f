import type { Complete } from "@llayer/core";
import { UsageError } from "./command.js";

const openaiHosts = [
  "openai",
  "azure",
  "openrouter",
  "groq",
  "deepseek",
  "mistral",
  "xai",
  "together",
  "ollama",
  "vllm",
  "perplexity",
  "snowflake",
] as const;

const providers = new Map<string, () => Promise<Complete>>([
  ...openaiHosts.map((host) => [host, async () => (await import("@llayer/providers-openai"))[host]()] as const),
  ["anthropic", async () => (await import("@llayer/providers-anthropic")).anthropic()],
  ["gemini", async () => (await import("@llayer/providers-gemini")).gemini()],
  ["bedrock", async () => (await import("@llayer/providers-bedrock")).bedrock()],
]);

export interface Target {
  readonly model: string;
  readonly complete: Complete;
}

/** Reads "provider/model". The model's own id may hold more slashes. */
export async function targetFor(name: string): Promise<Target> {
  const [provider = "", ...rest] = name.trim().split("/");
  const make = providers.get(provider);
  const model = rest.join("/");
  if (!make || model === "") {
    const known = [...providers.keys()].sort().join(", ");
    throw new UsageError(`"${name}" is not provider/model, as in openai/gpt-6-luna. The providers are ${known}.`);
  }
  return { model, complete: await make() };
}
