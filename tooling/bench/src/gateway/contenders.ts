import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Sqlite from "libsql";
import { installPeer } from "../peers.js";
import { apiKey, model } from "../upstream.js";
import { loopback, type ServerProcess, startServer } from "./server-process.js";

export interface Contender {
  readonly server: ServerProcess;
  /** What a caller must send. */
  readonly headers: Readonly<Record<string, string>>;
}

export interface Setting {
  readonly folder: string;
  readonly baseUrl: string;
  /** Registers what must be undone at the end. */
  defer(undo: () => unknown): void;
}

const ledgerFile = "gateway.db";

/** The built gateway with its default layers, and a key whose limits and budget are counted but never reached. */
export async function startOurs({ folder, baseUrl, defer }: Setting): Promise<Contender> {
  const adminCredential = randomUUID();
  const stack = { models: { [model]: { provider: "openai", model, apiKey, baseUrl } } };
  await writeFile(join(folder, "gateway.json"), JSON.stringify({ database: ledgerFile, adminCredential, stack }));
  const main = createRequire(import.meta.url).resolve("@llayer/gateway/dist/main.js");
  const server = await startServer([main, "--config", "gateway.json"], folder);
  defer(server.stop);

  const limits = [
    { requests: 1e9, per: "minute" },
    { tokens: 1e12, per: "minute" },
  ];
  const askForKey = (): Promise<Response> =>
    fetch(`http://${loopback}:${server.port}/admin/api/keys`, {
      method: "POST",
      headers: { authorization: `Bearer ${adminCredential}`, "content-type": "application/json" },
      body: JSON.stringify({ name: "Benchmark", limits, budget: { usd: 1e6, per: "day" } }),
    });
  let response = await askForKey();
  // It listens a moment before it is ready.
  for (let tries = 0; response.status === 503 && tries < 50; tries++) response = await sleep(100).then(askForKey);
  assert.equal(response.status, 201, "The gateway made no key.");
  const { secret } = (await response.json()) as { secret: string }; // the admin API's reply
  return { server, headers: { authorization: `Bearer ${secret}` } };
}

/** The successful, priced calls in the ledger of a gateway that has stopped. */
export function ledgerRows(folder: string): unknown {
  const file = new Sqlite(join(folder, ledgerFile));
  try {
    return file.prepare("select count(*) from calls where outcome = 'ok' and cost_nanos > 0").pluck().all()[0];
  } finally {
    file.close();
  }
}

/** Portkey with no config, so it only passes calls on. `--headless` turns off its console and that console's log. */
export async function startPortkey({ folder, baseUrl, defer }: Setting): Promise<Contender> {
  const main = join(await installPeer("@portkey-ai/gateway@1.15.2"), "build/start-server.js");
  const server = await startServer([main, "--headless"], folder);
  defer(server.stop);
  return {
    server,
    headers: { authorization: `Bearer ${apiKey}`, "x-portkey-provider": "openai", "x-portkey-custom-host": baseUrl },
  };
}
