import { readEnv } from "@llayer/core/kit";
import type { HttpService } from "@llayer/stream-normalizer";

const openaiBaseUrl = "https://api.openai.com/v1";

export const openaiService: HttpService = {
  name: "openai",
  baseUrl: { env: ["OPENAI_BASE_URL"], default: openaiBaseUrl },
  apiKey: { env: ["OPENAI_API_KEY"], optionalLocally: true },
  headers() {
    const [organization, project] = [readEnv("OPENAI_ORG_ID"), readEnv("OPENAI_PROJECT_ID")];
    return {
      ...(organization && { "openai-organization": organization }),
      ...(project && { "openai-project": project }),
    };
  },
};
