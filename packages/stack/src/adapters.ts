import type { Complete } from "@llayer/core";
import { abortable, defineProvider } from "@llayer/core/kit";
import type { BedrockOptions } from "@llayer/providers-bedrock";
import type { AzureOptions } from "@llayer/providers-openai";
import type { VertexOptions } from "@llayer/providers-vertex";

/** Every option that some adapter takes. */
export interface ConnectionOptions extends AzureOptions, BedrockOptions, VertexOptions {}

export const openaiHosts = [
  "azure",
  "compatible",
  "deepseek",
  "groq",
  "llamacpp",
  "mistral",
  "ollama",
  "openai",
  "openrouter",
  "perplexity",
  "snowflake",
  "together",
  "vllm",
  "xai",
] as const;

export const providerNames = ["anthropic", "bedrock", "gemini", "vertex", ...openaiHosts] as const;

export type ProviderName = (typeof providerNames)[number];

/** An adapter whose package is loaded by its first call. */
export function lazyAdapter(name: ProviderName, options: ConnectionOptions): Complete {
  let adapter: Complete | undefined;
  const firstCall: Complete = async (request, call) => {
    const make = await abortable(load(name), call?.signal);
    adapter ??= make(options);
    return adapter(request, call);
  };
  return defineProvider(name, (request, call) => (adapter ?? firstCall)(request, call));
}

async function load(name: ProviderName): Promise<(options: ConnectionOptions) => Complete> {
  if (name === "anthropic") return (await import("@llayer/providers-anthropic")).anthropic;
  if (name === "gemini") return (await import("@llayer/providers-gemini")).gemini;
  if (name === "bedrock") return (await import("@llayer/providers-bedrock")).bedrock;
  if (name === "vertex") return (await import("@llayer/providers-vertex")).vertex;
  const hosts = await import("@llayer/providers-openai");
  // The schema has checked that there is a base URL.
  return name === "compatible" ? (options) => hosts.compatible({ name, baseUrl: "", ...options }) : hosts[name];
}
