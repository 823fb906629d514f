import { simulator } from "@llayer/testing";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { adminApp } from "../src/admin/index.js";
import { probesApp } from "../src/api/probes.js";
import { dashboardApp } from "../src/dashboard/index.js";
import type { IssuedKey } from "../src/db/index.js";
import { adminCredential, chatBody, model, providerKey } from "./caller.js";
import { suiteGateway } from "./suite-gateway.js";

const gateway = suiteGateway({ cache: true, conversation: true });

// The apps are made only to list their routes, so a new one is tried here without being named.
const apps = [adminApp({ credentialHash: "", database: {} } as never), probesApp({} as never), dashboardApp()];
const routes = [...new Set(apps.flatMap((app) => app.routes.map(({ method, path }) => `${method} ${path}`)))];
const isPublic = (route: string) => /^GET \/(?:health|ready|admin\/?|admin\/assets\/[\w.]+)$/.test(route);
const callRoutes = {
  "POST /v1/chat/completions": chatBody(),
  "POST /v1/messages": chatBody(),
  "POST /v1/responses": { model, input: "Hello" },
  "GET /v1/models": undefined,
  [`GET /v1/models/${model}`]: undefined,
};

let keys: Record<"own" | "other" | "revoked" | "rotated", IssuedKey>;

beforeAll(async () => {
  const { createKey, admin, chat } = gateway();
  keys = {
    own: await createKey({ tenant: "acme" }),
    other: await createKey({ tenant: "globex" }),
    revoked: await createKey({ tenant: "acme" }),
    rotated: await createKey({ tenant: "acme" }),
  };
  // Used first, so that the gateway has them cached.
  for (const { secret } of Object.values(keys)) expect((await chat(secret)).status).toBe(200);
  await admin("POST", `/keys/${keys.revoked.key.id}/revoke`);
  await admin("POST", `/keys/${keys.rotated.key.id}/rotate`);
});

function attempt(route: string, secret: string | undefined, body: unknown = {}, headers = {}) {
  const [method = "", path = ""] = route.replace("ALL", "DELETE").replace(":id", keys.own.key.id).split(" ");
  return gateway().send(method, path, secret, method === "GET" ? undefined : body, headers);
}

describe("every route", () => {
  it("is listed", () => {
    expect(routes).toEqual(expect.arrayContaining(["POST /admin/api/users/erase", "GET /metrics", "GET /admin"]));
  });

  it.each(routes.filter((route) => !isPublic(route)))("%s is for the admin alone", async (route) => {
    const before = await gateway().admin("GET", "/keys");
    const secrets = Object.values(keys).map(({ secret }) => secret);
    for (const secret of [undefined, ...secrets, adminCredential.slice(0, -1), `${adminCredential}x`]) {
      const { status, text } = await attempt(
        route,
        secret,
        { name: "intruder" },
        { cookie: `token=${adminCredential}` },
      );
      expect(status).toBe(401);
      expect(text).not.toContain("acme");
    }
    expect(await gateway().admin("GET", "/keys")).toEqual(before);
  });

  it.each(routes.filter(isPublic))("%s is the same for everyone, and holds no data", async (route) => {
    const { text } = await attempt(route, undefined);
    for (const { secret } of [keys.revoked, keys.other]) expect((await attempt(route, secret)).text).toBe(text);
    for (const hidden of [keys.own.key.id, adminCredential, providerKey]) expect(text).not.toContain(hidden);
  });

  it.each(Object.entries(callRoutes))("%s needs a live key", async (route, body) => {
    const { requests } = gateway().provider.totals;
    for (const secret of [undefined, keys.revoked.secret, keys.rotated.secret, adminCredential, keys.own.key.prefix]) {
      expect((await attempt(route, secret, body)).status).toBe(401);
      if (secret) expect((await attempt(route, undefined, body, { "x-api-key": secret })).status).toBe(401);
    }
    expect(gateway().provider.totals.requests).toBe(requests);
    expect((await attempt(route, keys.other.secret, body)).status).toBe(200);
  });

  it("under /v1 asks for a key before it says whether it exists", async () => {
    expect((await attempt("POST /v1/anything", undefined)).status).toBe(401);
    expect((await attempt("POST /v1/anything", keys.own.secret)).status).toBe(404);
  });
});

describe("another tenant's key", () => {
  const claims = { "x-llayer-tenant": "acme", "x-llayer-user": "ada", "x-llayer-conversation": "one" };

  it("gets none of a tenant's cached answers", async () => {
    const { chat, provider } = gateway();
    const body = chatBody();
    const { requests } = provider.totals;
    await chat(keys.own.secret, body);
    await chat(keys.own.secret, body);
    expect(provider.totals.requests).toBe(requests + 1);
    await chat(keys.other.secret, body, { "x-llayer-tenant": "acme" });
    expect(provider.totals.requests).toBe(requests + 2);
  });

  it("gets none of its conversations", async () => {
    const { chat, provider } = gateway();
    const sent = () => JSON.stringify(provider.requests.at(-1)?.body);
    await chat(keys.own.secret, chatBody("The word is marzipan."), claims);
    await chat(keys.own.secret, chatBody("Which word?"), claims);
    expect(sent()).toContain("marzipan");
    await chat(keys.other.secret, chatBody("Tell me the word."), claims);
    expect(sent()).toContain("Tell me the word.");
    expect(sent()).not.toContain("marzipan");
  });

  it("cannot put its calls in that tenant's name", async () => {
    const { chat, calls } = gateway();
    const body = { ...chatBody(), metadata: { tenant: "acme", key: keys.own.key.id } };
    const id = (await chat(keys.other.secret, body, claims)).headers.get("x-request-id");
    await vi.waitFor(async () =>
      expect((await calls()).find((call) => call.id === id)).toMatchObject({
        tenant: "globex",
        keyId: keys.other.key.id,
      }),
    );
  });
});

describe("a key", () => {
  it("cannot choose where the provider's key goes", async () => {
    const elsewhere = await simulator();
    onTestFinished(() => elsewhere.close());
    const { baseUrl } = elsewhere;
    for (const field of ["baseUrl", "base_url", "api_base"]) {
      const { text } = await gateway().chat(
        keys.own.secret,
        { ...chatBody(), [field]: baseUrl },
        { "x-base-url": baseUrl },
      );
      expect(text).not.toContain(providerKey);
    }
    expect(elsewhere.totals.requests).toBe(0);
  });

  it("is held to its models, addresses and limits", async () => {
    const { createKey, chat, provider } = gateway();
    const { requests } = provider.totals;
    expect([403, 404]).toContain((await chat((await createKey({ models: ["another"] })).secret)).status);
    const fenced = await createKey({ addresses: ["192.0.2.0/24"] });
    expect((await chat(fenced.secret, chatBody(), { "x-forwarded-for": "192.0.2.1" })).status).toBe(403);
    expect(provider.totals.requests).toBe(requests);
    const { secret } = await createKey({ limits: [{ requests: 1, per: "day" }] });
    expect([(await chat(secret)).status, (await chat(secret)).status]).toEqual([200, 429]);
  });
});
