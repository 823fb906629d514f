import type { Embed, EmbedRequest } from "@llayer/core";
import { asList, asNumber, asRecord, asString, httpEndpoint, type ProviderOptions } from "@llayer/stream-normalizer";
import { openaiService } from "./service.js";
import { badRequest, checkTexts, malformedReply } from "./text-inputs.js";

// The API's caps.
const maxInputs = 2_048;
const maxTokensPerInput = 8_192;
const maxTokensPerRequest = 300_000;

/**
 * Turns texts into vectors. A list that is past the API's caps goes in several requests, one after another.
 *
 * @example
 * const { vectors } = await openaiEmbeddings()({ model: "text-embedding-3-small", input: ["a cat", "a dog"] });
 */
export function openaiEmbeddings(options: ProviderOptions = {}): Embed {
  const post = httpEndpoint(openaiService, options);
  return async (request, call) => {
    call?.signal?.throwIfAborted();
    let model = checkedModel(request);
    const vectors: number[][] = [];
    let inputTokens: number | undefined = 0;
    for (const input of batches(request.input)) {
      const body = { model: request.model, input, dimensions: request.dimensions, encoding_format: "base64" };
      const reply = asRecord(await post({ path: "/embeddings", body, providerOptions: request.providerOptions }, call));
      vectors.push(...vectorsInOrder(asList(reply.data), input.length));
      model = asString(reply.model) || model;
      const tokens = asNumber(asRecord(reply.usage).prompt_tokens);
      inputTokens = tokens === undefined || inputTokens === undefined ? undefined : inputTokens + tokens;
    }
    const usage = inputTokens === undefined ? undefined : { usage: { inputTokens, outputTokens: 0 } };
    return { vectors, model, provider: openaiService.name, ...usage };
  };
}

function checkedModel({ model, input, dimensions }: EmbedRequest): string {
  if (typeof model !== "string" || model === "") throw badRequest("the request names no model. Set model");
  checkTexts(input);
  if (input.includes("")) throw badRequest(`input[${input.indexOf("")}] is empty, and an empty text has no embedding`);
  if (dimensions !== undefined && !(Number.isInteger(dimensions) && dimensions > 0)) {
    throw badRequest("dimensions must be a whole number of at least 1");
  }
  return model;
}

/** A token is at least one byte, so counting bytes stays under the cap in any language, with no tokenizer. */
function* batches(texts: readonly string[]): Generator<string[]> {
  const utf8 = new TextEncoder();
  let batch: string[] = [];
  let total = 0;
  for (const text of texts) {
    const mostTokens = Math.min(utf8.encode(text.slice(0, maxTokensPerInput)).length, maxTokensPerInput);
    if (batch.length === maxInputs || total + mostTokens > maxTokensPerRequest) {
      yield batch;
      batch = [];
      total = 0;
    }
    batch.push(text);
    total += mostTokens;
  }
  if (batch.length > 0) yield batch;
}

function vectorsInOrder(data: readonly unknown[], count: number): number[][] {
  if (data.length !== count) throw malformedReply(`the reply has ${data.length} embeddings for ${count} inputs`);
  const byIndex = new Map(data.map(asRecord).map((row, at) => [row.index ?? at, row.embedding]));
  return data.map((_, at) => {
    const embedding = byIndex.get(at);
    // Some hosts send numbers whatever was asked for.
    const vector = typeof embedding === "string" ? floatsOf(embedding) : asList(embedding);
    if (vector.length > 0 && vector.every(Number.isFinite)) return vector as number[]; // just checked
    throw malformedReply("the reply has an embedding that is missing or is not a list of numbers");
  });
}

/** Little-endian 32-bit floats. Empty if the text is not that. */
function floatsOf(base64: string): number[] {
  let binary: string;
  try {
    binary = atob(base64);
  } catch {
    return [];
  }
  if (binary.length % 4 !== 0) return [];
  const bytes = new DataView(new ArrayBuffer(binary.length));
  for (let at = 0; at < binary.length; at++) bytes.setUint8(at, binary.charCodeAt(at));
  const floats: number[] = [];
  for (let at = 0; at < binary.length; at += 4) floats.push(bytes.getFloat32(at, true));
  return floats;
}
