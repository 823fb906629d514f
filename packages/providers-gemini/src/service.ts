import type { HttpService } from "@llayer/stream-normalizer";

export const service: HttpService = {
  name: "gemini",
  baseUrl: {
    env: ["GOOGLE_GEMINI_BASE_URL"],
    default: "https://generativelanguage.googleapis.com",
    expand: withVersion,
  },
  apiKey: { env: ["GEMINI_API_KEY", "GOOGLE_API_KEY"], headers: (key) => ({ "x-goog-api-key": key }) },
};

/** Google's SDK takes a base URL without the version, and most other clients take one with it. Vertex has it earlier. */
function withVersion(base: string): string {
  return /[^/]\/(v\d+((alpha|beta)\d*)?|publishers\/google)$/.test(base) ? base : `${base}/v1beta`;
}

/** Google lists its models as "models/gemini-…", so an id is taken with or without that prefix. */
export function bareModel(model: string): string {
  return model.replace(/^models\//, "");
}

export function modelPath(model: string, method: string): string {
  return `/models/${encodeURIComponent(bareModel(model))}:${method}`;
}
