import { type Complete, LlmError } from "@llayer/core";
import { accepts, checkOptions, readEnv } from "@llayer/core/kit";
import type { ToolCallIds } from "@llayer/stream-normalizer";
import type { Dialect } from "./dialect.js";
import { hostProvider, type OpenAIOptions, optionRules } from "./host.js";
import { mistralIds } from "./models/others.js";
import { dialectByModel } from "./openai.js";

export interface AzureOptions extends OpenAIOptions {
  /** The first label of `{resource}.openai.azure.com`. Default: from `AZURE_OPENAI_ENDPOINT`. `baseUrl` overrides it. */
  readonly resource?: string;
  /** "entra" sends `apiKey` as a bearer token; give a function, so that it is renewed. Default: "key". */
  readonly auth?: "key" | "entra";
}

const mistralName = /stral|mixtral/i;

const rules = {
  ...optionRules,
  resource: {
    expected: "a resource name of letters, digits and hyphens",
    test: (value: unknown) => typeof value === "string" && /^[a-z\d-]+$/i.test(value),
  },
  auth: accepts.oneOf("key", "entra"),
};

/**
 * Azure OpenAI, where `model` is the name of a deployment. The key is `AZURE_OPENAI_API_KEY` or `AZURE_API_KEY`.
 *
 * @example
 * const complete = azure({ resource: "my-resource" });
 */
export function azure(options: AzureOptions = {}): Complete {
  checkOptions("azure", options, rules);
  const { resource, auth, ...rest } = options;
  const apiKey =
    auth === "entra"
      ? { env: ["AZURE_OPENAI_AD_TOKEN"] }
      : { env: ["AZURE_OPENAI_API_KEY", "AZURE_API_KEY"], headers: (key: string) => ({ "api-key": key }) };
  const baseUrl = { default: resource ? () => `https://${resource}.openai.azure.com` : endpointUrl, expand };
  return hostProvider({ name: "azure", baseUrl, apiKey, dialect, hasBothApis, toolCallIdsFor }, rest);
}

/** Azure serves nothing at the endpoint that its portal gives. A proxy may, so its address stays as it is. */
function expand(base: string): string {
  return base.replace(/^(https:\/\/[^/]+\.azure\.(com|us|cn))(\/openai)?$/, "$1/openai/v1");
}

/** The older address, of one deployment, has no Responses API. */
function hasBothApis(baseUrl: string): boolean {
  return !baseUrl.includes("/deployments/");
}

function toolCallIdsFor(deployment: string): ToolCallIds | undefined {
  return mistralName.test(deployment) ? mistralIds : undefined;
}

/** Deployments are usually named after their model, and that is all there is to go by. */
function dialect(deployment: string): Dialect {
  const isMistral = mistralName.test(deployment);
  return dialectByModel(deployment, { maxTokensField: isMistral ? "max_tokens" : "max_completion_tokens" });
}

/** The portal gives the endpoint with no path. */
function endpointUrl(): string {
  const endpoint = readEnv("AZURE_OPENAI_ENDPOINT");
  if (endpoint) return endpoint.replace(/^(https?:\/\/[^/?]+)(\/openai)?\/?$/, "$1/openai/v1");
  const message = "azure: there is no base URL. Set AZURE_OPENAI_ENDPOINT, or pass resource or baseUrl.";
  throw new LlmError("not-found", message, { provider: "azure" });
}
