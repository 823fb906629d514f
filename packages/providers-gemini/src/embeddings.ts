import { type Embed, type EmbedRequest, LlmError } from "@llayer/core";
import { asList, asNumber, asRecord, httpEndpoint } from "@llayer/stream-normalizer";
import { geminiDecoder } from "./decoder.js";
import type { GeminiOptions } from "./gemini.js";
import { bareModel, modelPath, service } from "./service.js";

const maxBatchSize = 100;
const provider = service.name;

/**
 * Embeds any number of texts, 100 to a request, one request after another. `providerOptions.gemini` applies to each text.
 *
 * @example
 * const { vectors } = await geminiEmbeddings()({ model: "gemini-embedding-001", input: ["a cat", "a dog"] });
 */
export function geminiEmbeddings(options?: GeminiOptions): Embed {
  const post = httpEndpoint({ ...service, readError: geminiDecoder.readError }, options);
  return async (request, call) => {
    call?.signal?.throwIfAborted();
    checkRequest(request);
    const { model, input, dimensions, providerOptions } = request;
    const path = modelPath(model, "batchEmbedContents");
    const shared = {
      model: `models/${bareModel(model)}`,
      outputDimensionality: dimensions,
      ...providerOptions?.[provider],
    };
    const vectors: number[][] = [];
    let inputTokens = 0;
    for (let start = 0; start < input.length; start += maxBatchSize) {
      const texts = input.slice(start, start + maxBatchSize);
      const requests = texts.map((text) => ({ ...shared, content: { parts: [{ text }] } }));
      const reply = asRecord(await post({ path, body: { requests } }, call));
      vectors.push(...vectorsOf(reply.embeddings, texts.length));
      // One batch without a count leaves the total unknown.
      inputTokens += asNumber(asRecord(reply.usageMetadata).promptTokenCount) ?? Number.NaN;
    }
    return { vectors, model, provider, ...(inputTokens > 0 && { usage: { inputTokens, outputTokens: 0 } }) };
  };
}

function checkRequest(request: EmbedRequest): asserts request is EmbedRequest & { model: string } {
  const problem = problemOf(asRecord(request));
  if (problem) throw new LlmError("bad-request", `${provider}: ${problem}.`, { provider });
}

function problemOf({ model, input, dimensions }: Readonly<Record<string, unknown>>): string | undefined {
  if (typeof model !== "string" || model === "") return "the request names no model";
  if (!Array.isArray(input)) return "input must be a list of strings";
  const at = input.findIndex((text) => typeof text !== "string" || text === "");
  if (at >= 0) return `input[${at}] must be a string that is not empty`;
  if (dimensions === undefined || (Number.isInteger(dimensions) && Number(dimensions) > 0)) return undefined;
  return "dimensions must be a whole number of at least 1";
}

function vectorsOf(embeddings: unknown, count: number): number[][] {
  const vectors = asList(embeddings).map((embedding) => asRecord(embedding).values);
  if (vectors.length === count && vectors.every(isVector)) return vectors;
  throw new LlmError("server", `${provider}: the reply does not hold a vector for each of ${count} texts.`, {
    provider,
    code: "malformed",
  });
}

function isVector(values: unknown): values is number[] {
  return Array.isArray(values) && values.length > 0 && values.every((value) => typeof value === "number");
}
