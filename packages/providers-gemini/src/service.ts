import type { HttpService } from "@llayer/stream-normalizer";

export const service: HttpService = {
  name: "gemini",
  baseUrl: { default: "https://generativelanguage.googleapis.com/v1beta" },
  apiKey: { env: ["GEMINI_API_KEY", "GOOGLE_API_KEY"], headers: (key) => ({ "x-goog-api-key": key }) },
};

/** Google lists its models as "models/gemini-…", so an id is taken with or without that prefix. */
export function bareModel(model: string): string {
  return model.replace(/^models\//, "");
}

export function modelPath(model: string, method: string): string {
  return `/models/${encodeURIComponent(bareModel(model))}:${method}`;
}
