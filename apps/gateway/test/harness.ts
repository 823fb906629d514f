import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Simulator, type SimulatorOptions, simulator } from "@llayer/testing";
import { checkConfig, type GatewaySettings } from "../src/config/schema.js";
import type { IssuedKey, KeySettings, LedgerRow } from "../src/db/index.js";
import { type Gateway, startGateway } from "../src/gateway.js";
import { adminCredential, providerKey } from "./caller.js";

export { adminCredential, providerKey };

export interface HarnessOptions {
  /** Laid over the defaults; `stack` is laid over the models "fast" (OpenAI's format) and "smart" (Anthropic's). */
  readonly config?: GatewaySettings | ((provider: Simulator) => GatewaySettings);
  readonly simulator?: SimulatorOptions;
}

export interface Harness {
  readonly url: string;
  readonly gateway: Gateway;
  readonly provider: Simulator;
  /** A key of the tenant "acme" with no limits. */
  readonly key: string;
  createKey(settings?: Partial<KeySettings>): Promise<IssuedKey>;
  /** Posts to /v1/chat/completions. `body` is laid over a greeting to "fast". */
  chat(
    key: string,
    body?: object,
    init?: { headers?: Record<string, string>; signal?: AbortSignal },
  ): Promise<Response>;
  /** `path` follows /admin/api. */
  admin(method: string, path: string, body?: object): Promise<Response>;
  /** The ledger, oldest first. */
  rows(): Promise<LedgerRow[]>;
  close(): Promise<void>;
}

/** A gateway in this process, on a scratch database and a simulator. Both models cost $1 and $4 a million tokens. */
export async function startHarness(options: HarnessOptions = {}): Promise<Harness> {
  const folder = await mkdtemp(join(tmpdir(), "llayer-gateway-"));
  const provider = await simulator(options.simulator);
  const given = typeof options.config === "function" ? options.config(provider) : options.config;
  const connection = { baseUrl: provider.baseUrl, apiKey: providerKey };
  const price = { input: 1, output: 4 };
  const stack = {
    models: {
      fast: { provider: "openai", model: "fast-1", ...connection },
      smart: { provider: "anthropic", model: "smart-1", ...connection },
    },
    cost: { prices: { "fast-1": price, "smart-1": price } },
    retry: { baseMs: 1 },
    ...given?.stack,
  };
  const defaults = { port: 0, database: join(folder, "gateway.db"), adminCredential, logLevel: "silent" };
  const gateway = await startGateway(checkConfig({ ...defaults, ...given, stack }));
  const { url, database } = gateway;
  const createKey: Harness["createKey"] = (settings) =>
    database.keys.create({ name: "Test", tenant: "acme", ...settings });
  const headersFor = (secret: string): Record<string, string> => ({
    authorization: `Bearer ${secret}`,
    "content-type": "application/json",
  });

  return {
    url,
    gateway,
    provider,
    key: (await createKey()).secret,
    createKey,
    chat: (key, body, init) =>
      fetch(`${url}/v1/chat/completions`, {
        method: "POST",
        headers: { ...headersFor(key), ...init?.headers },
        body: JSON.stringify({ model: "fast", messages: [{ role: "user", content: "Hello" }], ...body }),
        signal: init?.signal,
      }),
    admin: (method, path, body) =>
      fetch(`${url}/admin/api${path}`, {
        method,
        headers: headersFor(given?.adminCredential ?? adminCredential),
        body: body && JSON.stringify(body),
      }),
    async rows() {
      await database.ledger.flush();
      const rows: LedgerRow[] = [];
      for await (const { id } of database.reports.exportCalls({ from: 0, to: Date.now() + 1 })) {
        const row = await database.reports.call(id);
        if (row) rows.push(row);
      }
      return rows.reverse();
    },
    async close() {
      await gateway.close().finally(provider.close);
      await rm(folder, { recursive: true, force: true });
    },
  };
}
