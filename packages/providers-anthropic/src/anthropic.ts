import type { Complete } from "@llayer/core";
import { readEnv } from "@llayer/core/kit";
import { type Adapter, httpProvider, type ProviderOptions } from "@llayer/stream-normalizer";
import { apiVersion, messagesAdapter } from "./adapter.js";

/**
 * `apiKey` defaults to `ANTHROPIC_API_KEY`, or else `ANTHROPIC_AUTH_TOKEN` is sent as a bearer token. `baseUrl`
 * defaults to `ANTHROPIC_BASE_URL` or Anthropic's own address.
 */
export type AnthropicOptions = ProviderOptions;

/**
 * Calls Anthropic's Messages API.
 *
 * @example
 * const { text } = await anthropic()({ model: "claude-haiku-5-5", messages: [{ role: "user", content: "Hello" }] });
 */
export function anthropic(options: AnthropicOptions = {}): Complete {
  const headers = new Map(Object.entries(options?.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]));
  const adapter = messagesAdapter({ takesSampling: (headers.get("anthropic-version") ?? apiVersion) < "2026-10-21" });
  const hasOwnKey =
    options?.apiKey !== undefined || [...headers.keys()].some((name) => /^authorization$|api-key$/.test(name));
  return httpProvider(hasOwnKey ? adapter : { ...adapter, apiKey: keyOrToken }, options);
}

const keyOrToken: Adapter["apiKey"] = {
  env: ["ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN"],
  optionalLocally: true,
  headers: (key): Record<string, string> =>
    readEnv("ANTHROPIC_API_KEY") ? { "x-api-key": key } : { authorization: `Bearer ${key}` },
};
