import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  describeWith,
  freePort,
  scratchFolder,
  startPostgres,
  startProgram,
  startRedis,
  stopProgram,
} from "@llayer/test-preset";
import { type Simulator, simulator } from "@llayer/testing";
import Sqlite from "libsql";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { GatewaySettings } from "../src/config/schema.js";
import type { CallSummary } from "../src/db/index.js";
import { type Caller, caller, chatBody, nanosOf, settingsFor } from "./caller.js";

const main = fileURLToPath(new URL("../dist/main.js", import.meta.url));
const slow = { timeout: 120_000 };
const patiently = { timeout: 20_000, interval: 20 };
const lanes = 8;
const costOf = (calls: CallSummary[]) => calls.reduce((sum, { costNanos = 0 }) => sum + costNanos, 0);

function scratch() {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  return folder.path;
}

async function startProvider() {
  const provider = await simulator({ latencyMs: 5, maxLogged: 100_000 });
  onTestFinished(() => provider.close());
  return provider;
}

async function startProcess(settings: GatewaySettings) {
  const [cwd, port] = [scratch(), await freePort()];
  writeFileSync(join(cwd, "gateway.json"), JSON.stringify({ ...settings, port }));
  const child = await startProgram(process.execPath, [main, "--config", "gateway.json"], /is listening/, {
    cwd,
    env: {},
  });
  onTestFinished(() => stopProgram(child));
  return { ...caller(`http://127.0.0.1:${port}`), kill: () => stopProgram(child) };
}

async function sharedSettings(provider: Simulator, layers = {}): Promise<GatewaySettings> {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.close());
  const redis = await startRedis();
  onTestFinished(() => redis.close());
  return { ...settingsFor(provider, postgres.url, layers), redis: redis.url };
}

/** Each lane calls, streamed or not, until it is refused. Gives the ids of the answered calls, and the refusals. */
async function callUntilRefused(gateway: Caller, secret: string, answered: string[] = []) {
  const refusals = await Promise.all(
    Array.from({ length: lanes }, async (_, lane) => {
      for (;;) {
        const reply = await gateway.chat(secret, { ...chatBody(), stream: lane % 2 === 0 }).catch(() => undefined);
        if (reply?.status !== 200) return reply?.text;
        answered.push(reply.headers.get("x-request-id") ?? "");
      }
    }),
  );
  return { answered, refusals };
}

async function expectCrashIsSurvived(provider: Simulator, settings: GatewaySettings, afterCrash = () => {}) {
  const first = await startProcess(settings);
  const spentKey = await first.createKey({ budget: { usd: 0.002, per: "month" } });
  const busyKey = await first.createKey({ budget: { usd: 100, per: "month" } });
  await callUntilRefused(first, spentKey.secret);
  // Alone, since a refusal among others may be for want of room that they have only reserved.
  while ((await first.chat(spentKey.secret)).status === 200);

  const answered: string[] = [];
  const load = callUntilRefused(first, busyKey.secret, answered);
  await vi.waitFor(() => expect(answered.length).toBeGreaterThan(50), patiently);
  const written = await first.calls();
  const seen = answered.length;
  await vi.waitFor(() => expect(answered.length).toBeGreaterThan(seen + 50), patiently);
  await first.kill();
  await load;
  afterCrash();

  const second = await startProcess(settings);
  const calls = await second.calls();
  expect(calls).toEqual(expect.arrayContaining(written));
  const { totals } = await second.admin("GET", "/overview");
  expect(totals).toMatchObject({ calls: calls.length, costNanos: costOf(calls) });
  expect(costOf(calls)).toBeLessThanOrEqual(nanosOf(provider.totals));

  const budgets: { keyId: string; spent: number }[] = (await second.admin("GET", "/budgets")).keys;
  expect(budgets).toHaveLength(2);
  for (const { keyId, spent } of budgets) {
    expect(Math.round(spent * 1e9)).toBeGreaterThanOrEqual(costOf(written.filter((call) => call.keyId === keyId)));
    expect(spent).toBeGreaterThan(0);
  }
  expect((await second.chat(spentKey.secret)).text).toMatch(/budget/i);
  expect((await second.chat(busyKey.secret)).status).toBe(200);
}

describe("a gateway process on SQLite", () => {
  it("leaves a whole database and its budgets when it is killed under load", slow, async () => {
    const [provider, path] = [await startProvider(), join(scratch(), "gateway.db")];
    await expectCrashIsSurvived(provider, settingsFor(provider, path), () => {
      const file = new Sqlite(path);
      expect(file.prepare("pragma integrity_check").all()).toEqual([{ integrity_check: "ok" }]);
      file.close();
    });
  });
});

describeWith(["redis", "postgres"], "gateway processes on Redis and Postgres", () => {
  it("enforce one budget between them, and their ledger agrees with what the provider served", slow, async () => {
    const provider = await startProvider();
    const [keyUsd, globalUsd] = [0.01, 0.015];
    const settings = await sharedSettings(provider, { budget: { limits: [{ usd: globalUsd, per: "month" }] } });
    const [one, two] = await Promise.all([startProcess(settings), startProcess(settings)]);
    const answered: string[] = [];

    for (const [budget, limitUsd] of [
      [{ usd: keyUsd, per: "month" }, keyUsd],
      [undefined, globalUsd],
    ] as const) {
      const { secret } = await one.createKey({ budget });
      provider.fail(503);
      for (const gateway of [one, two]) answered.push((await gateway.chat(secret)).headers.get("x-request-id") ?? "");
      const runs = await Promise.all([one, two].map((gateway) => callUntilRefused(gateway, secret, answered)));
      for (const refusal of runs.flatMap(({ refusals }) => refusals)) expect(refusal).toMatch(/budget/i);
      expect(nanosOf(provider.totals)).toBeLessThanOrEqual(limitUsd * 1e9);
      expect(nanosOf(provider.totals)).toBeGreaterThan(limitUsd * 0.8e9);
    }

    await vi.waitFor(async () => {
      const calls = await two.calls();
      const served = calls.filter(({ outcome }) => outcome === "ok");
      expect(served.map(({ id }) => id).sort()).toEqual([...answered].sort());
      expect(served.reduce((sum, { attempts }) => sum + attempts, 0)).toBe(provider.totals.requests);
      expect(costOf(calls)).toBe(nanosOf(provider.totals));
    }, patiently);
    const { inputTokens, outputTokens } = provider.totals;
    expect((await one.admin("GET", "/overview")).totals).toMatchObject({ inputTokens, outputTokens });
    const [global] = (await two.admin("GET", "/budgets")).global;
    expect([Math.round(global.spent * 1e9), global.reserved]).toEqual([nanosOf(provider.totals), 0]);

    const { key, secret } = await one.createKey();
    expect((await two.send("GET", "/v1/models", secret)).status).toBe(200);
    await one.admin("POST", `/keys/${key.id}/revoke`);
    await vi.waitFor(async () => expect((await two.send("GET", "/v1/models", secret)).status).toBe(401), patiently);
  });

  it("leave a whole database and their budgets when one is killed under load", slow, async () => {
    const provider = await startProvider();
    await expectCrashIsSurvived(provider, await sharedSettings(provider));
  });
});
