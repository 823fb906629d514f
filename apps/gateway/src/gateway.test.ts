import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { verifyAudit } from "@llayer/observability";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { adminCredential, type HarnessOptions, providerKey, startHarness } from "../test/harness.js";
import { checkConfig } from "./config/schema.js";
import { startGateway } from "./gateway.js";
import { greeting } from "./greeting.js";

async function started(options?: HarnessOptions) {
  const harness = await startHarness(options);
  onTestFinished(harness.close);
  return harness;
}

function scratchDatabase() {
  const folder = mkdtempSync(join(tmpdir(), "llayer-gateway-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, "gateway.db");
}

async function serving(listener: Parameters<typeof createServer>[1]) {
  const server = createServer({}, listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as { port: number }).port}`;
}

const statusOf = async (reply: Promise<Response>) => (await reply).status;
const as = (user: string) => ({ headers: { "x-llayer-user": user } });

describe("keys", () => {
  it("holds a key to its models, wherever a request names one", async () => {
    const { chat, createKey } = await started();
    const { secret } = await createKey({ models: ["smart"] });
    const advisor = { type: "openrouter:advisor", parameters: { model: "dear" } };
    for (const naming of [{ models: ["dear"] }, { tools: [advisor] }]) {
      expect(await statusOf(chat(secret, { model: "smart", ...naming }))).toBe(404);
    }
  });

  it("refuses every key that is not good, in the caller's format", async () => {
    const { url, key, chat, createKey, admin, provider } = await started();
    const revoked = await createKey();
    expect(await statusOf(chat(revoked.secret))).toBe(200);
    await admin("POST", `/keys/${revoked.key.id}/revoke`);
    const expired = await createKey({ expiresAt: Date.now() - 1 });
    const elsewhere = await createKey({ addresses: ["192.0.2.0/24"] });
    const codes = [];
    for (const secret of ["", "wrong", adminCredential, revoked.secret, expired.secret, elsewhere.secret]) {
      const reply = await chat(secret, {}, { headers: { "x-forwarded-for": "192.0.2.1" } });
      codes.push(`${reply.status} ${(await reply.json()).error.code}`);
    }
    expect(codes).toEqual([
      "401 missing_api_key",
      "401 invalid_api_key",
      "401 invalid_api_key",
      "401 revoked_api_key",
      "401 expired_api_key",
      "403 address_not_allowed",
    ]);
    expect(await (await fetch(`${url}/v1/messages`, { method: "POST" })).json()).toMatchObject({
      type: "error",
      error: { type: "authentication_error" },
    });
    expect(await statusOf(fetch(`${url}/v1/models`, { headers: { "x-api-key": key } }))).toBe(200);
    expect(provider.requests).toHaveLength(1);
  });

  it("refuses before the body has come", async () => {
    const { url } = await started();
    const outgoing = request(`${url}/v1/chat/completions`, { method: "POST", headers: { "content-length": 1000 } });
    outgoing.on("error", () => {}).flushHeaders();
    expect((await once(outgoing, "response"))[0].statusCode).toBe(401);
    outgoing.destroy();
  });

  it("holds a key to its models, even for a cached answer, and to its limits and budget", async () => {
    const { url, key, chat, createKey, rows } = await started({ config: { stack: { cache: true } } });
    await chat(key);
    const { secret } = await createKey({ models: ["smart"], limits: [{ requests: 1, per: "hour" }] });
    expect(await statusOf(chat(secret))).toBe(404);
    expect(await statusOf(chat(secret, { model: "smart" }))).toBe(200);
    expect(await statusOf(chat(secret, { model: "smart" }))).toBe(429);
    const listed = await (await fetch(`${url}/v1/models`, { headers: { "x-api-key": secret } })).json();
    expect(listed.data).toMatchObject([{ id: "smart" }]);
    const poor = await createKey({ tenant: "other", budget: { usd: 0.000_001, per: "month" } });
    expect((await (await chat(poor.secret)).json()).error.code).toBe("insufficient_quota");
    expect((await rows()).map((row) => row.outcome).sort()).toEqual(["budget", "not-found", "ok", "ok", "throttled"]);
  });

  it("counts a user within the key's tenant, and lets no user's key speak for another", async () => {
    const rateLimit = { limits: [{ requests: 1, per: "hour" as const, by: "user" }] };
    const { key, chat, createKey } = await started({ config: { stack: { rateLimit } } });
    const [other, bobs] = [await createKey({ tenant: "other" }), await createKey({ user: "bob" })];
    expect(await statusOf(chat(other.secret, {}, as("ann")))).toBe(200);
    expect(await statusOf(chat(bobs.secret, { user: "ann" }, as("ann")))).toBe(200);
    expect(await statusOf(chat(key, { user: "ann" }))).toBe(200);
    expect(await statusOf(chat(key, {}, as("ann")))).toBe(429);
    expect(await statusOf(chat(key, {}, as("bob")))).toBe(429);
    expect(await statusOf(chat(key, {}, as("x".repeat(201))))).toBe(400);
  });

  it("keeps each user's conversations apart", async () => {
    const { key, chat, provider } = await started({ config: { stack: { conversation: true } } });
    for (const user of ["ann", "ann", "bob"]) {
      await chat(key, { user }, { headers: { "x-llayer-conversation": "one" } });
    }
    expect(provider.requests.map(({ body }) => (body as { messages: unknown[] }).messages.length)).toEqual([1, 3, 1]);
  });
});

describe("the ledger", () => {
  it("has one row for a retried call, and one for a malformed one", async () => {
    const { key, chat, rows, provider } = await started();
    provider.fail(500);
    const reply = await chat(key, {}, { headers: { "x-llayer-feature": "search" } });
    const { usage } = await reply.json();
    await chat(key, { messages: 1 });
    const all = await rows();
    expect(all.map((row) => row.outcome).sort()).toEqual(["bad-request", "ok"]);
    expect(all.find((row) => row.outcome === "ok")).toMatchObject({
      id: reply.headers.get("x-request-id"),
      tenant: "acme",
      feature: "search",
      attempts: 2,
      costNanos: usage.prompt_tokens * 1_000 + usage.completion_tokens * 4_000,
    });
  });

  it("stores text only with the user's consent", async () => {
    const { key, chat, admin, rows } = await started({ config: { storeText: true }, simulator: { reply: "Hi" } });
    await admin("PUT", "/consent", { tenant: "acme", user: "ann", granted: true });
    for (const user of ["ann", "bob"]) await chat(key, { user });
    await vi.waitFor(async () => {
      const texts = Object.fromEntries((await rows()).map((row) => [row.user, row.text ?? null]));
      expect(texts).toEqual({ ann: { prompt: "user: Hello", reply: "Hi" }, bob: null });
    });
  });

  it("goes on with one audit chain after a restart", async () => {
    const config = { database: scratchDatabase(), audit: true };
    for (const calls of [3, 2]) {
      const { key, chat, close } = await started({ config });
      for (let call = 0; call < calls; call++) await chat(key);
      await close();
    }
    const entries = (await (await started({ config })).gateway.database.audit.list()).map(({ record }) => record);
    expect(entries).toHaveLength(5);
    expect(await verifyAudit(entries)).toMatchObject({ ok: true });
  });
});

describe("pitfalls", () => {
  it.each([{ latencyMs: 60_000 }, { tokensPerSecond: 1 }])(
    "a disconnect aborts the upstream request: %o",
    async (simulator) => {
      const { key, chat, rows, provider } = await started({ simulator });
      const controller = new AbortController();
      const reply = chat(key, { stream: true }, { signal: controller.signal }).catch(() => {});
      await vi.waitFor(() => expect(provider.openRequests).toBe(1));
      if (simulator.tokensPerSecond) await reply;
      controller.abort();
      await vi.waitFor(async () => expect(await rows()).toMatchObject([{ outcome: "aborted" }]));
      await vi.waitFor(() => expect(provider.openRequests).toBe(0));
      expect(provider.requests).toHaveLength(1);
      if (simulator.tokensPerSecond) expect((await rows())[0]?.costNanos).toBeGreaterThan(0);
    },
  );

  it("passes on none of the provider's headers, and never its key", async () => {
    let isRefusing = false;
    const baseUrl = await serving((_incoming, outgoing) => {
      const answer = { choices: [{ message: { content: "Hi" }, finish_reason: "stop" }] };
      const body = JSON.stringify(isRefusing ? { error: { message: `Bad ${providerKey}` } } : answer);
      const headers = { "content-type": "application/json", "content-encoding": "gzip", "set-cookie": "a=b" };
      outgoing.writeHead(isRefusing ? 400 : 200, headers).end(gzipSync(body));
    });
    const models = { fast: { provider: "openai" as const, model: "unpriced", baseUrl, apiKey: providerKey } };
    const { key, chat } = await started({ config: { stack: { models } } });
    const reply = await chat(key);
    expect([reply.headers.get("content-encoding"), reply.headers.get("set-cookie")]).toEqual([null, null]);
    expect((await reply.json()).choices[0].message.content).toBe("Hi");
    isRefusing = true;
    const refusal = await (await chat(key)).text();
    expect(refusal).toContain("Bad ");
    expect(refusal).not.toContain(providerKey);
  });
});

describe("operating", () => {
  it("shows secrets on the first start alone, and answers from the simulator", async () => {
    const config = checkConfig({ port: 0, database: scratchDatabase(), logLevel: "silent" });
    const first = await startGateway(config);
    await first.close();
    const second = await startGateway(config);
    onTestFinished(second.close);
    expect(greeting(first)).toContain(`Bearer ${first.issued.key}`);
    expect(second.issued).toEqual({});
    const bearer = (secret?: string) => ({ headers: { authorization: `Bearer ${secret}` } });
    const body = JSON.stringify({ model: "any", messages: [{ role: "user", content: "Hello" }] });
    const statuses = await Promise.all(
      [
        fetch(`${second.url}/v1/chat/completions`, { method: "POST", body, ...bearer(first.issued.key) }),
        fetch(`${second.url}/health`),
        fetch(`${second.url}/ready`),
        fetch(`${second.url}/metrics`, bearer(first.issued.adminCredential)),
        fetch(`${second.url}/metrics`, bearer(first.issued.key)),
      ].map(statusOf),
    );
    expect(statuses).toEqual([200, 200, 200, 200, 401]);
  });

  it("posts a budget alert, and tries again with the same id", async () => {
    const posted: unknown[] = [];
    const url = await serving(async (incoming, outgoing) => {
      outgoing.writeHead(posted.push(JSON.parse(await text(incoming))) === 1 ? 503 : 204).end();
    });
    const budget = { limits: [{ usd: 1, per: "month" as const }], alertAt: [0.000_001] };
    const { key, chat } = await started({ config: { webhook: { url }, stack: { budget } } });
    await chat(key);
    await vi.waitFor(() => expect(posted).toHaveLength(2), 5_000);
    expect(posted[0]).toMatchObject({ version: 1, type: "budget", alert: { reason: "threshold", limitUsd: 1 } });
    expect(posted[1]).toEqual(posted[0]);
  });

  it.each([
    { shutdownGraceMs: 20_000, tokensPerSecond: 40, ending: "[DONE]", outcome: "ok" },
    { shutdownGraceMs: 0, tokensPerSecond: 1, ending: "shutting down", outcome: "aborted" },
  ])("with $shutdownGraceMs ms of grace, a stream ends with $ending and keeps its row", async (given) => {
    const { shutdownGraceMs, tokensPerSecond, ending, outcome } = given;
    const config = { database: scratchDatabase(), shutdownGraceMs };
    const { key, chat, gateway } = await started({ config, simulator: { tokensPerSecond, reply: "word ".repeat(10) } });
    const reply = await chat(key, { stream: true });
    const closing = gateway.close();
    expect(await reply.text()).toContain(ending);
    await closing;
    await expect(chat(key)).rejects.toThrow();
    expect(await (await started({ config })).rows()).toMatchObject([{ outcome }]);
  });
});
