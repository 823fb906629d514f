import { estimateTokens } from "@llayer/core";
import { accepts } from "@llayer/core/kit";
import { toBase64 } from "../base64.js";
import { Refusal, type SimulatorRequest } from "./request.js";

const maxInputs = 2_048;
const maxDimensions = 4_096;
const word = /[\p{L}\p{N}]+/gu;

export function embeddingsOf({ body, model }: SimulatorRequest): { body: object; inputTokens: number } {
  const inputs = [body.input].flat();
  if (inputs.length > maxInputs || !accepts.list(accepts.text, 1).test(inputs)) {
    throw new Refusal(400, `"input" must be 1 to ${maxInputs} non-empty strings.`);
  }
  const dimensions = Number(body.dimensions ?? 256);
  if (!accepts.integer(1, maxDimensions).test(dimensions)) {
    throw new Refusal(400, `"dimensions" must be a whole number from 1 to ${maxDimensions}.`);
  }
  const texts = inputs.map(String);
  const data = texts.map((text, index) => {
    const vector = vectorOf(text, dimensions);
    const embedding = body.encoding_format === "base64" ? toBase64(new Uint8Array(vector.buffer)) : [...vector];
    return { object: "embedding", index, embedding };
  });
  const inputTokens = texts.reduce((sum, text) => sum + estimateTokens(text), 0);
  const usage = { prompt_tokens: inputTokens, total_tokens: inputTokens };
  return { body: { object: "list", model, data, usage }, inputTokens };
}

/** Hashes each word's runs of three letters, so texts are near when they share spelling. Meaning plays no part. */
function vectorOf(text: string, dimensions: number): Float32Array {
  const vector = new Float32Array(dimensions);
  for (const found of text.toLowerCase().match(word) ?? [text]) {
    const padded = ` ${found} `;
    for (let start = 0; start + 3 <= padded.length; start++) {
      let hash = 0x811c9dc5;
      for (let at = start; at < start + 3; at++) hash = Math.imul(hash ^ padded.charCodeAt(at), 0x01000193);
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
      const slot = (hash >>> 8) % dimensions;
      vector[slot] = (vector[slot] ?? 0) + (hash & 0x80 ? 1 : -1);
    }
  }
  if (vector.every((value) => value === 0)) vector[0] = 1;
  const length = Math.hypot(...vector);
  return vector.map((value) => value / length);
}
