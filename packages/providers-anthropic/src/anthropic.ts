import type { Complete } from "@llayer/core";
import { httpProvider, type ProviderOptions } from "@llayer/stream-normalizer";
import { anthropicDecoder } from "./decoder.js";
import { encodeMessages } from "./encode.js";

/** `apiKey` defaults to `ANTHROPIC_API_KEY`, and `baseUrl` to `ANTHROPIC_BASE_URL` or Anthropic's own address. */
export type AnthropicOptions = ProviderOptions;

// Later versions refuse sampling settings on every model.
const apiVersion = "2023-06-01";

/**
 * Calls Anthropic's Messages API.
 *
 * @example
 * const { text } = await anthropic()({ model: "claude-haiku-5-5", messages: [{ role: "user", content: "Hello" }] });
 */
export function anthropic(options: AnthropicOptions = {}): Complete {
  const chosen = Object.entries(options?.headers ?? {}).find(([name]) => name.toLowerCase() === "anthropic-version");
  const takesSampling = (chosen?.[1] ?? apiVersion) < "2026-10-21";
  return httpProvider(
    {
      name: "anthropic",
      baseUrl: { env: ["ANTHROPIC_BASE_URL"], default: "https://api.anthropic.com" },
      apiKey: { env: ["ANTHROPIC_API_KEY"], headers: (key) => ({ "x-api-key": key }) },
      toolCallIds: { pattern: /^[\w-]{1,64}$/, length: 24 },
      decoder: anthropicDecoder,
      encode: (request, context) => ({
        // Anthropic's SDKs take a base URL without the version, and most other clients take one with it.
        path: context.baseUrl.endsWith("/v1") ? "/messages" : "/v1/messages",
        headers: { "anthropic-version": apiVersion },
        ...encodeMessages(request, context, takesSampling),
      }),
    },
    options,
  );
}
