import type { ChatRequest } from "../chat.js";

const modelKeys = /^(models?|preset)$/;
const schemaKeys = /^(schema|input_schema|properties)$/;

/** The models that a request's own settings name beside `model`: a host's fallbacks, or an advisor tool's. */
export function otherModelsOf({ providerOptions = {}, native }: ChatRequest): unknown[] {
  return [...Object.values(providerOptions), native?.settings].flatMap(modelsIn);
}

function modelsIn(value: unknown): unknown[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => {
    if (modelKeys.test(name)) return [inner ?? []].flat();
    return schemaKeys.test(name) ? [] : modelsIn(inner);
  });
}
