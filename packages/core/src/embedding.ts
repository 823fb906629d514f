import type { Complete } from "./call.js";
import type { Usage } from "./chat.js";

export interface EmbedRequest {
  readonly model?: string;
  readonly input: readonly string[];
  /** Shortens the vectors, on models that can. */
  readonly dimensions?: number;
  /** By provider name. Merged into that provider's request body, and into no other's. */
  readonly providerOptions?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
}

export interface Embeddings {
  /** One for each input, in its order. */
  readonly vectors: readonly (readonly number[])[];
  readonly model: string;
  readonly provider: string;
  readonly usage?: Usage;
}

/** Shaped like any other call, so every `AnyLayer` wraps it. */
export type Embed = Complete<EmbedRequest, Embeddings>;
