import type { Complete } from "@llayer/core";
import {
  type Adapter,
  type CheckedRequest,
  type EncodeContext,
  httpProvider,
  type NativeRoute,
  type ProviderOptions,
} from "@llayer/stream-normalizer";
import { geminiDecoder } from "./decoder.js";
import { encode } from "./encode.js";
import { geminiFormat } from "./format/format.js";
import { modelPath, service } from "./service.js";

/**
 * The key defaults to `GEMINI_API_KEY`, then `GOOGLE_API_KEY`, and `baseUrl` to `GOOGLE_GEMINI_BASE_URL` or Google's
 * own address. "/v1beta" is added to a `baseUrl` that does not end in a version.
 */
export type GeminiOptions = ProviderOptions;

/**
 * Calls Gemini's generateContent API. It never retries.
 *
 * @example
 * const { text } = await gemini()({ model: "gemini-3.5-flash", messages: [{ role: "user", content: "Hello" }] });
 */
export function gemini(options?: GeminiOptions): Complete {
  return httpProvider(geminiAdapter, options);
}

/** What `gemini` gives `httpProvider`. An adapter for another host of this API starts from it. */
export const geminiAdapter: Adapter = { ...service, decoder: geminiDecoder, encode, speaks };

function speaks({ model, native }: CheckedRequest, { stream }: EncodeContext): NativeRoute | undefined {
  if (native?.format !== geminiFormat.name) return undefined;
  return { format: geminiFormat, path: modelPath(model, stream ? "streamGenerateContent?alt=sse" : "generateContent") };
}
