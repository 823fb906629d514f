import type { Adapter, CheckedRequest, EncodeContext, NativeRoute } from "@llayer/stream-normalizer";
import { anthropicDecoder } from "./decoder.js";
import { encodeMessages, type MessagesHost } from "./encode.js";
import { messagesFormat } from "./format/format.js";

// Later versions refuse sampling settings on every model.
export const apiVersion = "2023-06-01";

/** What `anthropic` gives `httpProvider`. An adapter for another host of the Messages API starts from it. */
export function messagesAdapter(host: MessagesHost = {}): Adapter {
  return {
    name: "anthropic",
    baseUrl: { env: ["ANTHROPIC_BASE_URL"], default: "https://api.anthropic.com" },
    apiKey: { env: ["ANTHROPIC_API_KEY"], headers: (key) => ({ "x-api-key": key }) },
    toolCallIds: { pattern: /^[\w-]{1,64}$/, length: 24 },
    decoder: anthropicDecoder,
    encode: (request, context) => ({ ...posting(request, context), ...encodeMessages(request, context, host) }),
    speaks: (request, context) =>
      request.native?.format === messagesFormat.name
        ? { ...posting(request, context), format: messagesFormat, needsCorrections: request.maxTokens === undefined }
        : undefined,
    marks: () => messagesFormat.name,
  };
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
