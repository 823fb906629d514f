import { hidesOutput } from "@llayer/core/kit";
import {
  type Fields,
  parseIfJson,
  type Refusal,
  stringifyExact,
  valueAt,
  without,
} from "@llayer/stream-normalizer/format";

/** Where Groq quotes a reply that it could not use. */
const outputPath = "error.failed_generation";

/** A provider's error goes to the client past the layers. If one of them reads replies, it goes without the model's. */
export function withoutFailedOutput<Given extends Refusal>(refusal: Given, errors: readonly unknown[]): Given {
  if (!errors.some(hidesOutput)) return refusal;
  const given: Refusal = refusal;
  const data = "body" in given ? parseIfJson(given.body) : given.frame.data;
  if (valueAt(data, outputPath.split(".")) === undefined) return refusal;
  const rest = without(data as Fields, [outputPath]); // only an object has that path
  return "body" in given
    ? { ...refusal, body: stringifyExact(rest) }
    : { ...refusal, frame: { ...given.frame, data: rest } };
}
