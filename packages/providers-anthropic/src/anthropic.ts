import type { Complete } from "@llayer/core";
import {
  type CheckedRequest,
  type EncodeContext,
  httpProvider,
  type NativeRoute,
  type ProviderOptions,
} from "@llayer/stream-normalizer";
import { anthropicDecoder } from "./decoder.js";
import { encodeMessages } from "./encode.js";
import { messagesFormat } from "./format/format.js";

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
        ...posting(request, context),
        ...encodeMessages(request, context, takesSampling),
      }),
      speaks: (request, context) =>
        request.native?.format === messagesFormat.name
          ? { ...posting(request, context), format: messagesFormat, needsCorrections: request.maxTokens === undefined }
          : undefined,
      marks: () => messagesFormat.name,
    },
    options,
  );
}

/** `betas` is spelt as Anthropic's SDKs spell it, and goes in a header. */
function posting({ providerOptions }: CheckedRequest, context: EncodeContext): Omit<NativeRoute, "format"> {
  const { betas, ...extra } = providerOptions?.anthropic ?? {};
  const flags = [betas ?? []].flat().join(",");
  if (!/^[\w\s.,-]*$/.test(flags) || /[\r\n]/.test(flags)) context.refuse("betas must be a list of names");
  return {
    // Anthropic's SDKs take a base URL without the version, and most other clients take one with it.
    path: context.baseUrl.endsWith("/v1") ? "/messages" : "/v1/messages",
    headers: { "anthropic-version": apiVersion, ...(flags !== "" && { "anthropic-beta": flags }) },
    extra,
  };
}
