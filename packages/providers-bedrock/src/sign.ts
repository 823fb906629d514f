import { LlmError } from "@llayer/core";
import { type Rule, readEnv } from "@llayer/core/kit";
import { asRecord, type HttpService } from "@llayer/stream-normalizer";

export interface AwsCredentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  /** For temporary credentials. */
  readonly sessionToken?: string;
}

export type CredentialSource = AwsCredentials | (() => AwsCredentials | Promise<AwsCredentials>);

const maxSigningKeys = 16;

export const credentialsRule: Rule = {
  expected: "{ accessKeyId, secretAccessKey, sessionToken? }, each a one-line string",
  test: isCredentials,
};

function isCredentials(value: unknown): value is AwsCredentials {
  const { accessKeyId, secretAccessKey, sessionToken } = asRecord(value);
  // `Headers` would refuse any other with an error that quotes it.
  const isToken = (text: unknown): boolean => typeof text === "string" && /^[\x21-\x7e]+$/.test(text.trim());
  return isToken(accessKeyId) && isToken(secretAccessKey) && (!sessionToken || isToken(sessionToken));
}

export function signer(source: CredentialSource | undefined, region: () => string): HttpService["sign"] {
  // A signing key takes four HMACs to derive, and lasts a day.
  const cache = new Map<string, ArrayBuffer>();
  return async ({ url, body }) => {
    const credentials = await resolve(source);
    const { AwsV4Signer } = await import("aws4fetch");
    if (cache.size > maxSigningKeys) cache.clear();
    const request = { method: "POST", url, body, service: "bedrock", region: region(), cache };
    const signed = await new AwsV4Signer({ ...request, ...credentials }).sign();
    return {
      headers: Object.fromEntries(signed.headers),
      secrets: Object.values(credentials).filter((secret) => secret !== undefined),
    };
  };
}

async function resolve(source: CredentialSource | undefined): Promise<AwsCredentials> {
  const given: unknown = typeof source === "function" ? await source() : (source ?? fromVariables());
  if (!isCredentials(given)) {
    const reason = source
      ? `the credentials function must give ${credentialsRule.expected}`
      : "there is no API key and no credentials. Set AWS_BEARER_TOKEN_BEDROCK, or AWS_ACCESS_KEY_ID and " +
        "AWS_SECRET_ACCESS_KEY, or pass apiKey or credentials";
    throw new LlmError("auth", `bedrock: ${reason}.`, { provider: "bedrock", code: "no-credentials" });
  }
  return {
    accessKeyId: given.accessKeyId.trim(),
    secretAccessKey: given.secretAccessKey.trim(),
    sessionToken: given.sessionToken?.trim() || undefined,
  };
}

function fromVariables(): Partial<AwsCredentials> {
  return {
    accessKeyId: readEnv("AWS_ACCESS_KEY_ID"),
    secretAccessKey: readEnv("AWS_SECRET_ACCESS_KEY"),
    sessionToken: readEnv("AWS_SESSION_TOKEN"),
  };
}
