import { type Complete, LlmError } from "@llayer/core";
import { accepts, checkOptions, type Rule, readEnv } from "@llayer/core/kit";
import { httpProvider, type ProviderOptions, providerOptionRules } from "@llayer/stream-normalizer";
import { bedrockDecoder } from "./decoder.js";
import { encodeConverse } from "./encode.js";
import { type BedrockModel, bedrockModel } from "./models.js";
import { type CredentialSource, credentialsRule, signer } from "./sign.js";

/**
 * `apiKey` defaults to `AWS_BEARER_TOKEN_BEDROCK`, and `baseUrl` to `AWS_ENDPOINT_URL_BEDROCK_RUNTIME`,
 * `AWS_ENDPOINT_URL` or the region's.
 */
export interface BedrockOptions extends ProviderOptions {
  /** Such as "us-east-1". Default: `AWS_REGION`, or else `AWS_DEFAULT_REGION`. */
  readonly region?: string;
  /**
   * Signs requests with SigV4, in place of an API key. A function is asked on each call, so the AWS SDK's credential
   * providers fit. Default, where there is no key: `AWS_ACCESS_KEY_ID`, `AWS_SECRET_ACCESS_KEY`, `AWS_SESSION_TOKEN`.
   */
  readonly credentials?: CredentialSource;
  /** The model behind an ARN that does not name one, such as an application profile's, so that its rules apply. */
  readonly baseModel?: string;
}

const unnamedModel = /:(application-inference-profile|provisioned-model|custom-model-deployment|imported-model)\//;

/** By the start of a region's name. Source: `@ai-sdk/amazon-bedrock`. */
const domains = Object.entries({
  "cn-": "amazonaws.com.cn",
  "eusc-": "amazonaws.eu",
  "eu-isoe-": "cloud.adc-e.uk",
  "us-iso-": "c2s.ic.gov",
  "us-isob-": "sc2s.sgov.gov",
  "us-isof-": "csp.hci.ic.gov",
});

function addressIn(region: string): string {
  const domain = domains.find(([prefix]) => region.startsWith(prefix))?.[1] ?? "amazonaws.com";
  return `https://bedrock-runtime.${region}.${domain}`;
}

// The region becomes part of a host name.
const regionRule: Rule = {
  expected: 'a region such as "us-east-1"',
  test: (value) => typeof value === "string" && /^[a-z]{2,8}(-[a-z]{1,16}){1,3}-\d{1,2}$/.test(value),
};

/**
 * Calls Amazon Bedrock's Converse API.
 *
 * @example
 * const complete = bedrock({ region: "us-east-1" });
 * const { text } = await complete({ model: "global.anthropic.claude-haiku-5-5", messages });
 */
export function bedrock(options: BedrockOptions = {}): Complete {
  checkOptions("bedrock", options, {
    ...providerOptionRules,
    region: regionRule,
    baseModel: accepts.text,
    credentials: accepts.either(credentialsRule, accepts.function),
  });
  const { region: givenRegion, credentials, baseModel, ...connection } = options;
  if (credentials && options.apiKey !== undefined)
    throw new TypeError('bedrock: give "apiKey" or "credentials", not both.');

  function region(): string {
    const name = givenRegion ?? readEnv("AWS_REGION") ?? readEnv("AWS_DEFAULT_REGION");
    if (name && regionRule.test(name)) return name;
    const reason = name ? `the region must be ${regionRule.expected}` : "there is no region";
    throw new LlmError("not-found", `bedrock: ${reason}. Set AWS_REGION, or pass region.`, { provider: "bedrock" });
  }

  const factsOf = (model: string): BedrockModel =>
    bedrockModel(baseModel && unnamedModel.test(model) ? baseModel : model);
  const hasOwnAuthorization = Object.keys(options.headers ?? {}).some((name) => name.toLowerCase() === "authorization");
  return httpProvider(
    {
      name: "bedrock",
      baseUrl: {
        env: ["AWS_ENDPOINT_URL_BEDROCK_RUNTIME", "AWS_ENDPOINT_URL"],
        default: () => addressIn(region()),
      },
      apiKey: { env: credentials ? [] : ["AWS_BEARER_TOKEN_BEDROCK"], optional: true },
      sign: hasOwnAuthorization && !credentials ? undefined : signer(credentials, region),
      toolCallIds: { pattern: /^[\w-]{1,64}$/, length: 24 },
      decoder: bedrockDecoder,
      toolCallIdsFor: (model) => factsOf(model).toolCallIds,
      encode: (request, context) => encodeConverse(request, context, factsOf(request.model)),
    },
    connection,
  );
}
