import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeWith, type PostgresServer, scratchFolder, startPostgres } from "@llayer/test-preset";
import { checkStore } from "@llayer/testing";
import Sqlite from "libsql";
import pg from "pg";
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { sampleCalls, seedLedger } from "../../test/seed.js";
import { type Database, type DatabaseOptions, hashSecret, type LedgerRow, newCallId, openDatabase } from "./index.js";

const day = 86_400_000;
const at = Date.UTC(2026, 0, 10, 12);
const range = { from: at - 5 * day, to: at + day };
const row = (fields: Partial<LedgerRow> = {}): LedgerRow => ({
  id: newCallId(),
  at,
  keyId: "k",
  tenant: "t",
  attempts: 1,
  latencyMs: 100,
  cached: false,
  outcome: "ok",
  ...fields,
});
const folder = scratchFolder();
let made = 0;
const newFile = () => join(folder.path, `${++made}`, "gateway.db");
const opened: Database[] = [];
async function open(location: string, options?: DatabaseOptions) {
  const database = await openDatabase(location, options);
  opened.push(database);
  return database;
}
async function all<T>(items: AsyncIterable<T>) {
  const list: T[] = [];
  for await (const item of items) list.push(item);
  return list;
}
afterEach(async () => {
  vi.useRealTimers();
  await Promise.allSettled(opened.splice(0).map((database) => database.close()));
});
afterAll(() => folder.remove());

function behaves(fresh: () => Promise<string>, run: (location: string, statement: string) => Promise<unknown>) {
  it("keeps a key's id through rotation, and only its newest secret", async () => {
    const { keys } = await open(await fresh());
    const settings = {
      name: "app",
      tenant: "t",
      models: ["m"],
      budget: { usd: 5, per: "day" },
      expiresAt: at,
    } as const;
    const first = await keys.create(settings);
    expect(await keys.findByHash(hashSecret(first.secret))).toEqual(first.key);
    const second = await keys.rotate(first.key.id);
    expect(await keys.findByHash(hashSecret(first.secret))).toBeUndefined();
    expect(await keys.findByHash(hashSecret(second?.secret ?? ""))).toMatchObject({ ...settings, id: first.key.id });
    expect((await keys.revoke(first.key.id))?.revokedAt).toBeGreaterThan(0);
    expect(await keys.rotate(first.key.id)).toBeUndefined();
    expect(await keys.revoke("no\0such")).toBeUndefined();
    expect(await keys.list()).toHaveLength(1);
  });

  it("lets gateways start and write at once, with one admin credential", async () => {
    const location = await fresh();
    const first = location.startsWith("postgres") ? open(location) : await open(location);
    const both = await Promise.all([first, open(location)]);
    expect([await both[0].admin.initHash("a"), await both[1].admin.initHash("b")]).toEqual([true, false]);
    expect(await both[1].admin.getHash()).toBe("a");
    if (both[0].dialect === "sqlite") return; // two writers on one thread would block each other
    await Promise.all(both.map((database, seed) => seedLedger(database, 2_000, { from: at, to: at + 1e5, seed })));
    expect((await both[0].reports.overview(range)).totals.calls).toBe(4_000);
  });

  it("refuses a newer database, and changes to the audit table", async () => {
    const location = await fresh();
    const { audit } = await open(location);
    await audit.append({ action: "a\0" });
    await expect(run(location, "delete from audit")).rejects.toThrow("append-only");
    await expect(run(location, "update audit set at = 0")).rejects.toThrow("append-only");
    expect(await audit.list()).toMatchObject([{ sequence: 1, record: { action: "a\0" } }]);
    await run(location, "insert into migrations values (99, 0)");
    await expect(open(location)).rejects.toThrow(/version 99.*Upgrade/);
  });

  it("reports what the rows add up to, though each was sent twice", async () => {
    const { ledger, reports } = await open(await fresh());
    const rows = [...sampleCalls(1_500, range)];
    for (const call of [...rows, ...rows]) ledger.add(call);
    await ledger.flush();
    const cost = (calls: readonly { costNanos?: number | undefined }[]) =>
      calls.reduce((sum, call) => sum + (call.costNanos ?? 0), 0);
    for (const from of [range.from, at - 30 * day]) {
      const report = await reports.overview({ ...range, from });
      expect(report.totals).toMatchObject({ calls: 1_500, cacheHits: rows.filter((call) => call.cached).length });
      for (const parts of [report.series, report.byModel, report.byFeature, report.byKey])
        expect(cost(parts)).toBe(cost(rows));
      expect(report.errors).toContainEqual({
        kind: "timeout",
        calls: rows.filter((call) => call.outcome === "timeout").length,
      });
      const times = rows
        .filter((call) => call.outcome === "ok")
        .map((call) => call.latencyMs)
        .sort((a, b) => a - b);
      const p95 = times[Math.ceil(times.length * 0.95) - 1] ?? 0;
      expect(Math.abs((report.latency?.p95 ?? 0) / p95 - 1)).toBeLessThan(0.05);
    }
    expect((await all(reports.exportCalls(range))).map(({ id }) => id).sort()).toEqual(rows.map(({ id }) => id).sort());
    expect(await reports.call(rows[7]?.id ?? "")).toEqual(rows[7]);
    await expect(reports.calls({ cursor: "x" })).rejects.toThrow("cursor");
    await expect(reports.overview({ from: 0, to: Number.NaN })).rejects.toThrow(RangeError);
  });

  it("stores every field, tells unknown from free, and survives bad rows", async () => {
    const { ledger, reports } = await open(await fresh());
    const full = row({
      user: "u",
      feature: "é😀'\"\\",
      promptName: "p",
      promptVersion: "2",
      model: "m",
      provider: "v",
      inputTokens: 3,
      outputTokens: 4,
      costNanos: 0,
      firstTokenMs: 5,
      savedNanos: 6,
      text: { prompt: "q", reply: "a" },
    });
    const bad = row({
      feature: "a\0\ud800",
      user: "😀".repeat(1e5),
      inputTokens: Number.NaN,
      latencyMs: 1e300,
      text: { prompt: "\0😀".repeat(1e5) },
      timeline: [{ atMs: 1, layer: "l\0", type: "t", big: 1n }],
    });
    for (const call of [bad, full]) ledger.add(call);
    await ledger.flush();
    expect(await reports.call(full.id)).toEqual(full);
    expect((await reports.call(bad.id))?.text?.prompt).toHaveLength(65_536);
    expect((await reports.overview({ from: at, to: at + 1 })).totals).toMatchObject({ calls: 2, unpriced: 1 });
  });

  it("keeps 200 features apart in a day, across a restart", async () => {
    const location = await fresh();
    for (const run of ["a", "b"]) {
      const database = await open(location);
      for (let index = 0; index < 250; index++) database.ledger.add(row({ feature: `${run}${index}` }));
      await database.close();
    }
    const { byFeature } = await (await open(location)).reports.overview(range);
    expect(byFeature).toHaveLength(201);
    expect(byFeature[0]).toMatchObject({ name: "(other)", calls: 300 });
  });

  it("exports and erases one user of one tenant, prunes the old, and keeps the totals", async () => {
    const { ledger, privacy, reports, keys } = await open(await fresh());
    const subject = { tenant: "t", user: "u" };
    const { key } = await keys.create({ name: "u's key", ...subject });
    await privacy.setConsent(subject, true);
    expect([await privacy.hasConsent(subject), await privacy.hasConsent({ ...subject, tenant: "x" })]).toEqual([
      true,
      false,
    ]);
    for (let index = 0; index < 1_100; index++) ledger.add(row({ ...subject, costNanos: 1 }));
    expect(await all(privacy.exportUser(subject))).toHaveLength(1_100);
    for (const fields of [subject, { user: "u", tenant: "x" }, { at: at + 120_000 }]) ledger.add(row(fields));
    expect(await privacy.eraseUser(subject)).toEqual({ calls: 1_101, keys: 1 });
    expect(await privacy.getConsent(subject)).toBeUndefined();
    expect(await keys.get(key.id)).toMatchObject({ name: "(erased)", revokedAt: expect.any(Number) });
    expect(await privacy.prune(at + 120_000)).toBe(1);
    expect((await reports.calls()).calls).toMatchObject([{ at: at + 120_000 }]);
    expect((await reports.overview({ from: at, to: at + 1 })).totals).toMatchObject({ calls: 1_103, costNanos: 1_100 });
  });

  it("passes checkStore", async () => {
    const { budgets, flags } = await open(await fresh());
    await expect(checkStore({ budgets, flags })).resolves.toBeUndefined();
  });

  it("saves spend without being closed, and restores it until its period ends", async () => {
    vi.useFakeTimers({ toFake: ["Date"], now: at });
    const location = await fresh();
    const counters = [{ key: "k", per: "day", capacity: 100 }] as const;
    const first = await open(location);
    await first.budgets.settleBudget("b", { id: "1", amount: 90, counters });
    first.ledger.add(row());
    await vi.waitFor(async () => expect((await first.reports.calls()).calls).toHaveLength(1), 5_000);
    const { budgets } = await open(location);
    expect(
      await budgets.reserveBudget("b", { id: "2", leaseMs: 1e3, amount: 50, minAmount: 1, counters }),
    ).toMatchObject({ amount: 10 });
    expect(await budgets.settleBudget("b", { id: "2", amount: 5, counters })).toEqual([95]);
    const idle = await open(location);
    vi.setSystemTime(at + day);
    expect(await idle.budgets.readBudget("b", counters)).toMatchObject([{ spent: 0 }]);
  });

  it("bounds its queue while writes fail, and then writes each row once", async () => {
    const location = await fresh();
    const onError = vi.fn();
    const { ledger, reports } = await open(location, { maxQueuedRows: 3, onError });
    await run(location, "alter table rollups rename to away");
    for (let index = 0; index < 5; index++) ledger.add(row());
    await expect(ledger.flush()).rejects.toThrow("rollups");
    expect(ledger.status()).toEqual({ queued: 3, dropped: 2, failing: true });
    expect(String(onError.mock.calls[0])).toContain("queue is full");
    await run(location, "alter table away rename to rollups");
    await ledger.flush();
    expect((await reports.overview(range)).totals.calls).toBe(3);
  });
}

describe("on SQLite", { timeout: 30_000 }, () => {
  const run = async (path: string, statement: string) => {
    const file = new Sqlite(path);
    try {
      file.exec(statement);
    } finally {
      file.close();
    }
  };
  behaves(async () => newFile(), run);

  it("keeps its files private, with no trace of a secret or an erased user", async () => {
    const path = newFile();
    const { ledger, privacy, keys, budgets } = await open(path);
    const files = () => readdirSync(join(path, "..")).map((name) => join(path, "..", name));
    const holds = (text: string) => files().some((file) => !file.endsWith("-shm") && readFileSync(file).includes(text));
    const { secret } = await keys.create({ name: "erase-me", tenant: "t", user: "erase-me" });
    await budgets.settleBudget("b", { id: "1", amount: 1, counters: [{ key: "erase-me", per: "month" }] });
    for (let index = 0; index < 2_000; index++) {
      const user = index % 3 ? `user-${index}` : "erase-me";
      ledger.add(row({ user, text: { prompt: `I am ${user}` } }));
    }
    await ledger.flush();
    expect([holds("erase-me"), holds(secret)]).toEqual([true, false]);
    await privacy.eraseUser({ tenant: "t", user: "erase-me" });
    expect([holds("erase-me"), holds("user-1999")]).toEqual([false, true]);
    for (const file of files()) expect(statSync(file).mode & 0o077).toBe(0);
  });

  it("opens the sample of version 1", async () => {
    const path = join(folder.path, "sample.db");
    await run(path, readFileSync(new URL("../../test/database-v1.sql", import.meta.url), "utf8"));
    vi.useFakeTimers({ toFake: ["Date"], now: at });
    const { keys, reports, flags, budgets, privacy } = await open(path);
    expect(await keys.list()).toMatchObject([{ name: "Web app", budget: { usd: 5, per: "day" } }]);
    expect(await reports.overview(range)).toMatchObject({
      totals: { calls: 1, costNanos: 1_500 },
      latency: { p50: expect.closeTo(800, -2) },
    });
    expect((await reports.call("call-1"))?.timeline).toEqual([{ atMs: 1, layer: "cache", type: "miss" }]);
    expect(await flags.get("switch")).toEqual({ all: "off" });
    expect(await privacy.hasConsent({ tenant: "default", user: "user-1" })).toBe(true);
    expect(await budgets.readBudget("keys", [{ key: "k", per: "day" }])).toMatchObject([{ spent: 1_500 }]);
  });

  it("says why it cannot open a location", async () => {
    const path = join(folder.path, "notes.txt");
    writeFileSync(path, "These are notes, and no database.".repeat(20));
    await expect(open(path)).rejects.toThrow(/notes\.txt.*not a database/);
    await expect(open("mysql://127.0.0.1/x")).rejects.toThrow("Got a mysql:// URL");
    await expect(open(`sqlite:${path}`)).rejects.toThrow("Got a sqlite:// URL");
  });
});

describeWith("postgres", "on Postgres", () => {
  vi.setConfig({ testTimeout: 30_000 });
  let server: PostgresServer;
  beforeAll(async () => {
    server = await startPostgres();
  }, 60_000);
  afterAll(() => server?.close());
  async function run(url: string, statement: string) {
    const client = new pg.Client(url);
    await client.connect();
    await client.query(statement).finally(() => client.end());
  }
  async function fresh() {
    await run(server.url, `create database test${++made}`);
    return server.url.replace(/postgres$/, `test${made}`);
  }
  behaves(fresh, run);

  it("writes by itself what was queued while the server was down", async () => {
    const { ledger, reports, ping } = await open(await fresh());
    await server.kill();
    ledger.add(row());
    await expect(ledger.flush()).rejects.toThrow();
    await expect(ping()).rejects.toThrow();
    await server.restart();
    await vi.waitFor(() => expect(ledger.status()).toEqual({ queued: 0, dropped: 0, failing: false }), 10_000);
    expect((await reports.overview(range)).totals.calls).toBe(1);
  });
});
