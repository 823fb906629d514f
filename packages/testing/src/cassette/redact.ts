import { toBase64 } from "../base64.js";
import type { TapedBody, TapedRequest } from "./tape.js";

const mask = "REDACTED";
/** A shorter value is a stand-in such as "test", and masking it would damage prompts. */
const minSecretLength = 8;
const secretName = /(^|[-_])(authorization|(api)?key|token|secret|password|cookie|sig|signature|credential)$/i;
const secretField =
  /^(api[-_]?key|(access|refresh|authorization)[-_]?token|client[-_]?secret|authorization|password)$/i;
const keptHeader = /^(content-type|date|x-should-retry|x-amzn-errortype)$|retry-after|ratelimit|request-?id/;

const hide = (text: string, secrets: readonly string[]): string =>
  secrets.reduce((rest, secret) => rest.replaceAll(secret, mask), text);

/** The request as it is stored and matched, with no headers, and the secrets that were found in it. */
export async function redactRequest(
  request: Request,
  known: readonly string[],
): Promise<{ taped: TapedRequest; secrets: string[] }> {
  const found: string[] = [];
  const url = new URL(request.url);
  request.headers.forEach((value, name) => {
    if (secretName.test(name)) found.push(value.replace(/^(Bearer|Basic) /i, ""));
  });
  for (const [name, value] of [...url.searchParams]) {
    if (!secretName.test(name)) continue;
    found.push(value);
    url.searchParams.set(name, mask);
  }
  url.searchParams.sort();
  // A local server gets a new port on each run.
  if (url.hostname === "127.0.0.1" || url.hostname === "localhost") url.port = "";

  const bytes = new Uint8Array(await request.arrayBuffer());
  const json = maskedJson(bytes, found);
  const secrets = [...known, ...found.filter((secret) => secret.length >= minSecretLength)]
    .flatMap((secret) => [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)])
    .sort((a, b) => b.length - a.length);
  const hideText = (_name: string, value: unknown): unknown =>
    typeof value === "string" ? hide(value, secrets) : value;
  const body = json === undefined ? redactBody(bytes, secrets) : { json: JSON.parse(json, hideText) };
  return { taped: { method: request.method, url: hide(url.href, secrets), ...body }, secrets };
}

function maskedJson(bytes: Uint8Array, found: string[]): string | undefined {
  try {
    return JSON.stringify(JSON.parse(new TextDecoder().decode(bytes)), (name, value: unknown) => {
      if (typeof value !== "string" || !secretField.test(name)) return value;
      found.push(value);
      return mask;
    });
  } catch {
    return undefined;
  }
}

export function redactBody(bytes: Uint8Array, secrets: readonly string[]): TapedBody {
  try {
    return { body: hide(new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes), secrets) };
  } catch {
    // Binary frames state their lengths, so the mask is as long as the secret.
    const binary = atob(toBase64(bytes));
    const asBinary = secrets.map((secret) => atob(toBase64(new TextEncoder().encode(secret))));
    return {
      bodyBase64: btoa(asBinary.reduce((rest, secret) => rest.replaceAll(secret, "*".repeat(secret.length)), binary)),
    };
  }
}

export function redactHeaders(headers: Headers, secrets: readonly string[]): Record<string, string> {
  const kept: Record<string, string> = {};
  headers.forEach((value, name) => {
    if (keptHeader.test(name)) kept[name] = hide(value, secrets);
  });
  return kept;
}
