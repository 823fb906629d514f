import type { Complete } from "@llayer/core";
import { httpProvider, type ProviderOptions } from "@llayer/stream-normalizer";
import { geminiDecoder } from "./decoder.js";
import { encode } from "./encode.js";
import { service } from "./service.js";

/** The key defaults to `GEMINI_API_KEY`, then `GOOGLE_API_KEY`. A `baseUrl` includes the version, such as "/v1beta". */
export type GeminiOptions = ProviderOptions;

/**
 * Calls Gemini's generateContent API. It never retries.
 *
 * @example
 * const { text } = await gemini()({ model: "gemini-3.5-flash", messages: [{ role: "user", content: "Hello" }] });
 */
export function gemini(options?: GeminiOptions): Complete {
  return httpProvider({ ...service, decoder: geminiDecoder, encode }, options);
}
