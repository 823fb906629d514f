import { sha256 } from "@llayer/core/kit";

export type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** A client's request, but for its body. */
export interface Outgoing {
  readonly url: URL;
  readonly method: string;
  /** Without ours. */
  readonly headers: Headers;
  /** What the `x-llayer-` headers say. */
  readonly labels: Readonly<Record<string, string>>;
  readonly hadOwnHeaders: boolean;
  readonly signal: AbortSignal | undefined;
}

const ours = "x-llayer-";
const labelNames = ["user", "tenant", "feature"];
/** They differ from call to call, or say nothing about who is asking. Any other header may choose an account. */
const passingHeaders =
  /^(accept|content-|user-agent|x-stainless-|x-goog-api-client|idempotency|baggage$|b3$|x-b3-|x-datadog-|sentry-)|trace|request-id|correlation/;
const secretName = /auth|key|token|secret|cookie|sig/i;

/** `undefined` for an address that is not absolute and cannot be made so. */
export function readOutgoing(input: string | URL | Request, init: RequestInit | undefined): Outgoing | undefined {
  const given = typeof input === "string" || !("url" in input) ? undefined : input;
  const address = given?.url ?? String(input);
  const base: string | undefined = Reflect.get(globalThis, "location")?.href;
  if (!URL.canParse(address, base)) return undefined;
  const headers = new Headers(init?.headers ?? given?.headers);
  const own = [...headers].filter(([name]) => name.startsWith(ours));
  for (const [name] of own) headers.delete(name);
  const labels = own
    .map(([name, value]) => [name.slice(ours.length), value])
    .filter(([name = "", value]) => value && labelNames.includes(name));
  return {
    url: new URL(address, base),
    method: (init?.method ?? given?.method ?? "GET").toUpperCase(),
    headers,
    labels: Object.fromEntries(labels),
    hadOwnHeaders: own.length > 0,
    // The caller's own signal: a Request's copy stops following it once the Request is collected.
    signal: init?.signal ?? given?.signal,
  };
}

/** A digest of where a call goes and whose it is. */
export function scopeOf(url: URL, headers: Headers): string {
  const lasting = [...headers].filter(([name]) => !passingHeaders.test(name));
  return sha256(JSON.stringify([url.href, lasting]));
}

export function secretsOf({ url, headers }: Outgoing): string[] {
  const named = [...headers, ...url.searchParams].filter(([name]) => secretName.test(name));
  return named.flatMap(([, value]) => [value.replace(/^(Bearer|Basic) /i, ""), encodeURIComponent(value)]);
}

const hosts: readonly (readonly [RegExp, string])[] = [
  [/\.azure\.(com|us|cn)$/, "azure"],
  [/(^|\.)x\.ai$/, "xai"],
  [/(^|\.)generativelanguage\.googleapis\.com$/, "gemini"],
];

/** The name that our adapter for that host has, which prices and circuits go by. */
export function providerAt({ hostname }: URL): string | undefined {
  const maker = /(?:^|\.)(openai|anthropic|openrouter|groq|mistral|deepseek|together|perplexity)\.(?:com|ai|xyz)$/;
  return hosts.find(([pattern]) => pattern.test(hostname))?.[1] ?? maker.exec(hostname)?.[1];
}
