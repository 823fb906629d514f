import { type Complete, completion, LlmError } from "@llayer/core";
import { httpProvider } from "@llayer/stream-normalizer";
import { expect, it } from "vitest";
import { checkProvider } from "../index.js";

type Make = Parameters<typeof checkProvider>[0];
type Piece = { text?: string; done?: boolean };

const apiKey = "made-up-key-123456";
const words = ["Grüße ", "aus ", "東京 ", "und ", "Köln ", "🙂"];
const body = [...words.map((text) => ({ text })), { done: true }]
  .map((data) => `data: ${JSON.stringify(data)}\n\n`)
  .join("");
const greeting = {
  name: "greeting",
  status: 200,
  headers: { "content-type": "text/event-stream" },
  body,
  expected: { text: words.join("") },
};
const refusal = {
  status: 429,
  headers: {},
  body: '{"error":{"message":"Slow down"}}',
  expected: { kind: "rate-limit" },
};

const sound: Make = (fetch) =>
  httpProvider(
    {
      name: "acme",
      baseUrl: { default: "http://127.0.0.1/v1" },
      apiKey: {},
      encode: (request) => ({ path: "/chat", body: request }),
      decoder: {
        provider: "acme",
        read(reply) {
          const take = (data: unknown) => ((data as Piece).done ? reply.end() : reply.text((data as Piece).text ?? ""));
          return { chunk: take, body: take };
        },
      },
    },
    { apiKey, fetch },
  );

const around =
  (change: (next: Complete) => Complete): Make =>
  (fetch) =>
    change(sound(fetch));
const catching = (handle: (error: LlmError) => ReturnType<Complete>) =>
  around((next) => (request, call) => next(request, call).catch(handle));

const broken: [string, Make][] = [
  [
    "law 9",
    around(
      (next) =>
        ({ native, ...request }, call) =>
          next(request, call),
    ),
  ],
  ["expected reading", around((next) => async (request, call) => ({ ...(await next(request, call)), text: "other" }))],
  [
    "same answer",
    (fetch) =>
      sound(async (url, init) => {
        const response = await fetch(url, init);
        const eachReadAlone = new TransformStream({
          transform: (bytes, out) => out.enqueue(Buffer.from(Buffer.from(bytes).toString())),
        });
        return new Response(response.body?.pipeThrough(eachReadAlone), response);
      }),
  ],
  ["events add up", around((next) => (request, call) => next(request, { signal: call?.signal }))],
  ["truncation", catching(async (error) => error.partial ?? completion(""))],
  [
    "body released",
    (fetch) =>
      sound(async (url, init) => {
        const response = await fetch(url, init);
        const first = await response.body?.getReader().read();
        return new Response(first?.value, response);
      }),
  ],
  ["abort", catching((error) => Promise.reject(new LlmError("network", error.message)))],
  [
    "onEvent error",
    around(
      (next) => (request, call) =>
        next(request, call).catch((error) => Promise.reject(call?.signal ? error : new LlmError("network", "lost"))),
    ),
  ],
  [
    "backpressure",
    around((next) => (request, call) => next(request, { ...call, onEvent: (event) => void call?.onEvent?.(event) })),
  ],
  ["one request", around((next) => (request, call) => next(request, call).catch(() => next(request, call)))],
  [
    "metadata",
    around(
      (next) => (request, call) =>
        next({ ...request, providerOptions: { acme: { user: call?.metadata?.user } } }, call),
    ),
  ],
  ["request unchanged", around((next) => (request, call) => next(Object.assign(request, { maxTokens: 5 }), call))],
  ["key in URL", (fetch) => sound((url, init) => fetch(`${url}?k=${apiKey}`, init))],
  [
    "key in error",
    catching((error) => Promise.reject(error.status === 401 ? Object.assign(error, { sent: { apiKey } }) : error)),
  ],
];

it("passes a sound adapter, whatever the seed", async () => {
  const binary = { ...greeting, body: undefined, bodyBase64: Buffer.from(body).toString("base64") };
  for (const seed of [0, 1, 2])
    await expect(checkProvider(sound, [greeting, binary, refusal], { seed })).resolves.toBeUndefined();
});

it.each(broken)("fails an adapter that breaks %s", async (check, make) => {
  await expect(checkProvider(make, [greeting], { seed: 7 })).rejects.toThrow(`greeting fails "${check}" (seed 7)`);
});

it.each([
  { inputTokens: 3 },
  { finishReason: "length" },
  { toolCalls: [{ name: "f", arguments: {} }] },
  { error: true },
])("judges %j", async (expected) => {
  await expect(checkProvider(sound, [{ ...greeting, expected }])).rejects.toThrow("expected reading");
});

it("judges an error's kind", async () => {
  await expect(checkProvider(sound, [{ ...refusal, expected: { kind: "quota" } }])).rejects.toThrow(
    /recording 1 .*"quota"/,
  );
});

it("keeps a recorded stream from unstreamed calls when asked", async () => {
  const strict = around(
    (next) => (request, call) => (call?.onEvent ? next(request, call) : Promise.reject(new Error("not JSON"))),
  );
  await expect(checkProvider(strict, [greeting])).rejects.toThrow("same answer");
  await checkProvider(strict, [greeting], { bothWays: false });
});

it("refuses to pass on no recordings", async () => {
  await expect(checkProvider(sound, [])).rejects.toThrow("at least one");
});
