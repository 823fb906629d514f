import { once } from "node:events";
import { inspect } from "node:util";
import { describe, expect, it, vi } from "vitest";
import { acme, ask, key, serve, sse } from "../../test/acme.js";
import { httpEndpoint } from "../index.js";

const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const refusing = (message) => async () => Response.json({ error: { message } }, { status: 400 });
const printed = (error) => inspect(error, { depth: null }) + JSON.stringify(error);
const answer = sse({ text: "hi" }, "[DONE]");

describe("sockets", () => {
  it("closes one that lingers after the terminal event", async () => {
    let closed: Promise<unknown>;
    const { baseUrl } = await serve((_, response) => {
      closed = once(response, "close");
      response.write(answer);
    });
    expect((await acme({ baseUrl })(ask())).text).toBe("hi");
    await closed;
  });

  it("reuses connections", async () => {
    const { baseUrl, sockets } = await serve((_, response) => response.end(answer));
    for (let calls = 0; calls < 8; calls++) await acme({ baseUrl })(ask());
    expect(sockets.length).toBeLessThanOrEqual(2);
  });

  it("reports a reset with the output so far", async () => {
    const { baseUrl, sockets } = await serve((_, response) => response.write(sse({ text: "hi" })));
    const error = await failure(acme({ baseUrl })(ask(), { onEvent: () => void sockets[0].destroy() }));
    expect(error).toMatchObject({ kind: "network", retryable: true, partial: { text: "hi" } });
  });

  it("follows no redirect", async () => {
    const other = await serve((_, response) => response.end(answer));
    const { baseUrl } = await serve((_, response) => response.writeHead(307, { location: other.baseUrl }).end());
    await expect(acme({ baseUrl })(ask())).rejects.toThrow(/redirect/);
    expect(other.sockets).toEqual([]);
  });

  it("aborts though fetch ignores the signal, and cancels its late reply", async () => {
    const controller = new AbortController();
    const cancel = vi.fn();
    let respond: (response: Response) => void;
    const fetch = () =>
      new Promise((resolve) => {
        respond = resolve;
      });
    const outcome = failure(acme({ fetch })(ask(), { signal: controller.signal }));
    controller.abort("enough");
    expect(await outcome).toBe("enough");
    respond(new Response(new ReadableStream({ cancel })));
    await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
  });
});

describe("errors", () => {
  it("name the variable of a missing key, and send nothing", async () => {
    const fetch = vi.fn();
    const error = await failure(acme({ apiKey: undefined, fetch })(ask()));
    expect(error).toMatchObject({ kind: "auth", message: expect.stringContaining("LLAYER_TEST_ACME_KEY") });
    expect(fetch).not.toHaveBeenCalled();
  });

  it("hold no key, from a body, a URL or a client's own error", async () => {
    const throwing = async (url, init) => {
      throw Object.assign(new Error(`failed: ${url}`, { cause: new Error(key) }), { init });
    };
    for (const fetch of [throwing, refusing(`${key} and querysecret are wrong`)]) {
      const error = await failure(acme({ fetch, baseUrl: "http://127.0.0.1/v1?token=querysecret" })(ask()));
      expect(error.message).toContain("[key]");
      expect(printed(error)).not.toMatch(new RegExp(`${key}|querysecret`));
    }
  });

  const ascii = (text) =>
    JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  it.each([
    "my diagnosis is a rare one, they say",
    "pin 4921",
    "Al",
    'one "two"\nthree\t"four"',
    "私の病気はとても珍しい",
    "C:\\new\\dir",
  ])("do not echo the prompt %j, plain or escaped", async (prompt) => {
    for (const echo of [`"${prompt}"`, JSON.stringify(prompt), ascii(prompt)]) {
      const fetch = refusing(`Refused: ${echo}.`);
      const endpoint = httpEndpoint(
        { name: "acme", baseUrl: {}, apiKey: {} },
        { apiKey: key, baseUrl: "http://127.0.0.1", fetch },
      );
      for (const call of [
        () => acme({ fetch })(ask(prompt)),
        () => endpoint({ path: "/e", body: { input: [prompt] } }),
      ]) {
        expect((await failure(call())).message).toMatch(/^acme: Refused: "(\[prompt\] ?)+"\. \(400\)$/);
      }
    }
  });

  it("keep words that merely contain a short prompt", async () => {
    await expect(acme({ fetch: refusing("the latest model") })(ask("test"))).rejects.toThrow("the latest model");
  });
});

it("makes another provider's history fit to send, without changing it", async () => {
  const opaque = { issuer: "other", data: { signature: "s" } };
  const call = { type: "tool-call", id: "bad id!", name: "f", arguments: "{}", opaque };
  const turn = [
    { role: "assistant", content: [{ type: "reasoning", text: "hm", opaque }, call] },
    { role: "tool", toolCallId: call.id, content: "ok" },
  ];
  const fetch = vi.fn(async () => new Response(answer));
  for (const messages of [turn, [...turn, ...turn]]) await acme({ fetch })({ model: "m", messages });
  const [short, long] = fetch.mock.calls.map(([, init]) => JSON.parse(init.body).messages);
  expect(short[0].content).toEqual([
    { type: "tool-call", id: expect.stringMatching(/^\w+$/), name: "f", arguments: "{}" },
  ]);
  expect(long.slice(0, 2)).toEqual(short);
  expect([long[1].toolCallId, long[3].toolCallId]).toEqual([long[0].content[0].id, long[2].content[0].id]);
  expect(long[3].toolCallId).not.toBe(long[1].toolCallId);
  expect(call).toMatchObject({ id: "bad id!", opaque });
});
