import type { Simulator } from "@llayer/testing";
import type { GatewaySettings } from "../src/config/schema.js";
import type { CallSummary, IssuedKey } from "../src/db/index.js";

export const adminCredential = "made-up-admin-credential-for-tests";
export const providerKey = "made-up-provider-key-for-tests";
export const model = "gpt-4o-mini";

/** A dollar for a million tokens in, and two for a million out. */
export const nanosOf = ({ inputTokens = 0, outputTokens = 0 }) => inputTokens * 1_000 + outputTokens * 2_000;

export function stackFor(provider: Simulator, layers: object) {
  const models = { [model]: { provider: "openai", model, baseUrl: provider.baseUrl, apiKey: providerKey } };
  const cost = { prices: { [model]: { input: 1, output: 2 } } };
  return { models, cost, retry: { baseMs: 1 }, ...layers };
}

export function settingsFor(provider: Simulator, database: string, layers: object = {}): GatewaySettings {
  return { port: 0, database, adminCredential, logLevel: "silent", stack: stackFor(provider, layers) };
}

export const chatBody = (content = `Say ${crypto.randomUUID()}`) => ({
  model,
  max_tokens: 50,
  messages: [{ role: "user", content }],
});

/** A gateway as its users reach it: over HTTP alone. */
export function caller(url: string) {
  async function send(method: string, path: string, secret?: string, body?: unknown, headers = {}) {
    const response = await fetch(url + path, {
      method,
      redirect: "manual",
      headers: { "content-type": "application/json", ...(secret && { authorization: `Bearer ${secret}` }), ...headers },
      ...(body !== undefined && { body: typeof body === "string" ? body : JSON.stringify(body) }),
    });
    return { status: response.status, headers: response.headers, text: await response.text() };
  }

  async function admin(method: string, path: string, body?: unknown) {
    const { status, text } = await send(method, `/admin/api${path}`, adminCredential, body);
    if (status >= 400) throw new Error(`${method} ${path} gave ${status}: ${text}`);
    return JSON.parse(text);
  }

  return {
    send,
    admin,
    createKey: (settings = {}): Promise<IssuedKey> => admin("POST", "/keys", { name: "test", ...settings }),
    chat: (secret: string, body: unknown = chatBody(), headers = {}) =>
      send("POST", "/v1/chat/completions", secret, body, headers),
    async calls() {
      const calls: CallSummary[] = [];
      for (let query: string | undefined = ""; query !== undefined; ) {
        const page = await admin("GET", `/calls?limit=1000${query}`);
        calls.push(...page.calls);
        query = page.next && `&cursor=${encodeURIComponent(page.next)}`;
      }
      return calls;
    },
  };
}

export type Caller = ReturnType<typeof caller>;
