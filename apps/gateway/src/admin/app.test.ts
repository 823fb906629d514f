import { join } from "node:path";
import { cache } from "@llayer/cache";
import { conversation } from "@llayer/context";
import { completion } from "@llayer/core";
import { budget } from "@llayer/cost";
import { killSwitch } from "@llayer/router";
import { scratchFolder } from "@llayer/test-preset";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { hashSecret, openDatabase } from "../db/index.js";
import { type AdminDependencies, adminApp } from "./index.js";

const credential = "made-up-admin-credential";
const ada = { tenant: "acme", user: "ada" };
const chat = { model: "m", maxTokens: 10, messages: [{ role: "user" as const, content: "Hi" }] };
const row = (id: string, fields = {}) => ({
  ...{ id, at: Date.now() - 1_000, keyId: "k", ...ada, attempts: 1, latencyMs: 5, cached: false, outcome: "ok" },
  ...fields,
});

async function open(overrides: Partial<AdminDependencies> = {}) {
  const folder = scratchFolder();
  const database = await openDatabase(join(folder.path, "gateway.db"));
  onTestFinished(() => database.close().finally(folder.remove));
  const dependencies = {
    credentialHash: hashSecret(credential),
    database,
    budgets: { global: async () => [], ofKey: async () => [] },
    circuits: async () => [],
    killSwitch: killSwitch(),
    forgetKey: vi.fn(),
    onError: vi.fn(),
    ...overrides,
  };
  const app = adminApp(dependencies);
  const send = async (method: string, path: string, body?: unknown) =>
    app.request(`/admin/api${path}`, {
      method,
      headers: { authorization: `Bearer ${credential}` },
      ...(body !== undefined && { body: typeof body === "string" ? body : JSON.stringify(body) }),
    });
  const json = async (...args: Parameters<typeof send>) => JSON.parse(await (await send(...args)).text());
  return { ...dependencies, app, send, json };
}

describe("keys", () => {
  it("shows a secret once, and tells the service of a rotation or a revocation", async () => {
    const { json, send, database, forgetKey } = await open();
    const settings = { name: "shop", models: ["m"], budget: { usd: 5, per: "day" }, addresses: ["10.0.0.0/8"] };
    const { key, secret } = await json("POST", "/keys", settings);
    expect(await database.keys.findByHash(hashSecret(secret))).toMatchObject(settings);
    const listed = await (await send("GET", "/keys")).text();
    expect(listed).toContain(key.id);
    for (const hidden of [secret, hashSecret(secret)]) expect(listed).not.toContain(hidden);

    expect((await json("POST", `/keys/${key.id}/rotate`)).secret).not.toBe(secret);
    expect((await json("POST", `/keys/${key.id}/revoke`)).key.revokedAt).toBeGreaterThan(0);
    expect(vi.mocked(forgetKey).mock.calls).toEqual([[key.id], [key.id]]);
    expect((await send("POST", `/keys/${key.id}/rotate`)).status).toBe(409);
    expect((await send("POST", "/keys/none/revoke")).status).toBe(404);
  });

  it("puts two keys with no tenant in different ones", async () => {
    const { json } = await open();
    const tenant = async () => (await json("POST", "/keys", { name: "app" })).key.tenant;
    expect(await tenant()).not.toBe(await tenant());
  });

  it("refuses bad settings by name, and stores nothing", async () => {
    const { json, database } = await open();
    for (const [name, value] of [
      ["budjet", {}],
      ["name", "a\0b"],
      ["user", "\ud800"],
      ["models", []],
      ["limits", [{ per: "day" }]],
      ["budget", { usd: -1, per: "day" }],
      ["addresses", ["10.0.0.0/33"]],
      ["expiresAt", 1_900_000_000],
    ] as const) {
      const { error } = await json("POST", "/keys", { name: "app", [name]: value });
      expect(error).toEqual({ code: "bad-request", message: expect.stringContaining(name) });
    }
    expect(await database.keys.list()).toEqual([]);
  });

  it("reads a body that was saved with a byte-order mark", async () => {
    const { json } = await open();
    expect((await json("POST", "/keys", '\uFEFF{"name":"café"}\r\n')).key.name).toBe("café");
  });
});

describe("reports", () => {
  it("adds up, pages and exports calls that were still queued", async () => {
    const { json, send, database } = await open();
    const timeline = [{ atMs: 1, layer: "retry", type: "retry" }];
    for (const id of "abc") database.ledger.add(row(id, { costNanos: 7, feature: "=café", timeline }));
    expect((await json("GET", "/overview")).totals).toMatchObject({ calls: 3, costNanos: 21 });
    const first = await json("GET", "/calls?limit=2");
    const second = await json("GET", `/calls?limit=2&cursor=${encodeURIComponent(first.next)}`);
    expect([...first.calls, ...second.calls].map(({ id }) => id)).toEqual(["c", "b", "a"]);
    expect((await json("GET", "/calls/b")).timeline).toEqual(timeline);

    const response = await send("GET", "/export/calls.csv");
    expect(response.headers.get("cache-control")).toBe("no-store");
    const csv = Buffer.from(await response.arrayBuffer()).toString();
    expect(csv.startsWith("\uFEFFid,time,")).toBe(true);
    expect(csv.match(/"'=café"/g)).toHaveLength(3);
  });

  it("refuses a bad query with its cause", async () => {
    const { json } = await open();
    for (const [path, cause] of [
      ["/overview?from=yesterday", "from"],
      ["/overview?from=2026-02-30", "from"],
      ["/overview?from=5&to=5", "before"],
      ["/overview?form=5", "form"],
      ["/overview?to=5&to=6", "twice"],
      ["/export/calls.csv?from=2020-01-01&to=2026-01-01T00:00:00Z", "400 days"],
      ["/calls?limit=1001", "limit"],
      ["/calls?cursor=nonsense", "cursor"],
      ["/calls/%00", "NUL"],
      ["/users/export?tenant=acme", "user"],
    ] as const) {
      expect((await json("GET", path)).error).toEqual({ code: "bad-request", message: expect.stringContaining(cause) });
    }
  });

  it("exports an audit trail of more than one page, in order", async () => {
    const { send, database } = await open();
    const records = Array.from({ length: 1_001 }, (_, index) => ({ index }));
    await Promise.all(records.map((record) => database.audit.append(record)));
    const lines = (await (await send("GET", "/export/audit.jsonl")).text()).trimEnd().split("\n");
    expect(lines.map((line) => JSON.parse(line))).toEqual(records);
  });

  it("keeps a store's own error out of the reply", async () => {
    const fault = new Error("redis://:password@host is down");
    const { send, onError } = await open({ circuits: () => Promise.reject(fault) });
    const response = await send("GET", "/circuits");
    expect(response.status).toBe(500);
    expect(await response.text()).not.toContain("password");
    expect(onError).toHaveBeenCalledWith(fault);
  });
});

describe("controls", () => {
  it("shows the global budget and each live key's", async () => {
    const layer = budget({ limits: [{ usd: 5, per: "month" }], prices: { m: { input: 1e6, output: 1e6 } } });
    const { json } = await open({ budgets: { global: () => layer.status(), ofKey: () => layer.status() } });
    const { key } = await json("POST", "/keys", { name: "shop", budget: { usd: 5, per: "month" } });
    const revoked = await json("POST", "/keys", { name: "old", budget: { usd: 5, per: "month" } });
    await json("POST", `/keys/${revoked.key.id}/revoke`);
    const line = { usd: 5, per: "month", spent: 0, reserved: 0, remaining: 5 };
    expect(await json("GET", "/budgets")).toMatchObject({ global: [line], keys: [{ ...line, keyId: key.id }] });
  });

  it("engages and releases the kill switch, for all or for one feature", async () => {
    const { json } = await open();
    const set = (body: object) => json("PUT", "/kill-switch", body);
    expect(await set({ engaged: true, feature: "chat" })).toEqual({ all: false, features: ["chat"] });
    expect(await set({ engaged: true })).toEqual({ all: true, features: ["chat"] });
    expect(await set({ engaged: false })).toEqual({ all: false, features: ["chat"] });
    expect((await set({ engaged: true, feature: "" })).error.code).toBe("bad-request");
  });
});

describe("a user's data", () => {
  it("is exported and erased everywhere, and a namesake's in another tenant is kept", async () => {
    const [answers, conversations] = [cache(), conversation()];
    const { json, database, forgetKey } = await open({ cache: answers, conversations });
    const provider = vi.fn(async () => completion("Hello"));
    const cached = answers(provider);
    await cached(chat, { metadata: ada });
    await conversations(async () => completion("Hello"))(chat, { metadata: { ...ada, conversation: "one" } });
    const { key } = await json("POST", "/keys", { name: "Ada's", ...ada });
    await json("PUT", "/consent", { ...ada, granted: true });
    database.ledger.add(row("hers"));
    database.ledger.add(row("namesake's", { tenant: "other" }));
    const exported = (tenant: string) => json("GET", `/users/export?tenant=${tenant}&user=ada`);
    expect(await exported("acme")).toMatchObject({
      consent: { granted: true },
      keys: [{ id: key.id }],
      conversations: [{ id: "one" }],
      calls: [{ id: "hers" }],
    });

    expect((await json("POST", "/users/erase", ada)).parts).toEqual({
      ledger: { status: "erased", counts: { calls: 1, keys: 1 } },
      cache: { status: "erased" },
      conversations: { status: "erased", counts: { conversations: 1 } },
    });
    expect(await exported("acme")).toEqual({
      version: 1,
      ...ada,
      consent: null,
      keys: [],
      conversations: [],
      calls: [],
    });
    expect((await exported("other")).calls).toHaveLength(1);
    expect((await json("GET", "/consent?tenant=acme&user=ada")).granted).toBe(false);
    expect(forgetKey).toHaveBeenCalledWith(key.id);
    await cached(chat, { metadata: ada });
    expect(provider).toHaveBeenCalledTimes(2);
  });

  it("names a part that could not be erased, and still erases the rest", async () => {
    const { send, database } = await open({ cache: { invalidate: () => Promise.reject(new Error("down")) } });
    database.ledger.add(row("hers"));
    const response = await send("POST", "/users/erase", ada);
    expect(response.status).toBe(500);
    expect(await response.json()).toMatchObject({
      error: { code: "erase-incomplete", message: expect.stringContaining("cache") },
      parts: { ledger: { counts: { calls: 1 } }, cache: { status: "failed" }, conversations: { status: "not-kept" } },
    });
  });
});
