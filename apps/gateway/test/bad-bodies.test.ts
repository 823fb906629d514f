import { request } from "node:http";
import { beforeAll, describe, expect, it } from "vitest";
import { adminCredential, chatBody, model } from "./caller.js";
import { suiteGateway } from "./suite-gateway.js";

const maxBodyBytes = 64 * 1024;
const gateway = suiteGateway({ cache: true }, { maxBodyBytes, bodyTimeoutMs: 1_000 });
const callRoutes = ["POST /v1/chat/completions", "POST /v1/messages", "POST /v1/responses"];
const adminRoutes = ["POST /keys", "PUT /kill-switch", "PUT /consent", "POST /users/erase"].map((route) =>
  route.replace(" ", " /admin/api"),
);
let secret: string;

beforeAll(async () => {
  ({ secret } = await gateway().createKey());
});

/** Where the body is left open, a reply proves that the gateway did not wait for its end. */
function send(route: string, body: string | Buffer, { isLeftOpen = false, headers = {} } = {}) {
  const [method, path = ""] = route.split(" ");
  const authorization = `Bearer ${path.startsWith("/v1") ? secret : adminCredential}`;
  return new Promise<{ status?: number; message: string }>((resolve, reject) => {
    const options = { method, headers: { authorization, "content-type": "application/json", ...headers } };
    const outgoing = request(gateway().url + path, options, async (incoming) => {
      const { error } = JSON.parse(Buffer.concat(await incoming.toArray()).toString());
      outgoing.destroy();
      resolve({ status: incoming.statusCode, message: error?.message });
    });
    outgoing.on("error", reject).write(body);
    if (!isLeftOpen) outgoing.end();
  });
}

describe.each([...callRoutes, ...adminRoutes])("%s", (route) => {
  it("refuses an oversized body before it ends, declared or not", async () => {
    const refusal = { status: 413, message: expect.stringMatching(/bytes|KiB/) };
    expect(await send(route, "{", { isLeftOpen: true, headers: { "content-length": 1e9 } })).toEqual(refusal);
    expect(await send(route, " ".repeat(maxBodyBytes + 1), { isLeftOpen: true })).toEqual(refusal);
  });

  it("refuses deep nesting and malformed JSON, and calls no provider", async () => {
    const deep = `${'{"a":'.repeat(9_000)}1${"}".repeat(9_000)}`;
    const nested = `${JSON.stringify({ ...chatBody(), input: "Hi" }).slice(0, -1)},"extra":${deep}}`;
    const { requests } = gateway().provider.totals;
    const wrongTypes = JSON.stringify({ model, messages: 7, input: 7 });
    for (const body of [
      nested,
      "[".repeat(60_000),
      '{"a":',
      "",
      "null",
      "[]",
      wrongTypes,
      Buffer.from([0xc3, 0x28, 0]),
    ]) {
      expect(await send(route, body)).toEqual({ status: 400, message: expect.stringMatching(/^.{10,1200}$/s) });
    }
    expect(gateway().provider.totals.requests).toBe(requests);
  });
});

it("gives up on bodies that stall, and serves others meanwhile", { timeout: 30_000 }, async () => {
  const stalled = [...callRoutes, ...adminRoutes].map((route) => send(route, '{"a":', { isLeftOpen: true }));
  expect((await gateway().chat(secret)).status).toBe(200);
  for (const refusal of await Promise.all(stalled))
    expect(refusal).toEqual({ status: 408, message: expect.any(String) });
});
