import type { HttpService } from "@llayer/stream-normalizer";

const openaiBaseUrl = "https://api.openai.com/v1";

export const openaiService: HttpService = {
  name: "openai",
  baseUrl: { env: ["OPENAI_BASE_URL"], default: openaiBaseUrl },
  apiKey: { env: ["OPENAI_API_KEY"] },
};
