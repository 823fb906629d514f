import { request } from "node:http";
import { completion } from "@llayer/core";
import type { SimulatorOptions } from "@llayer/testing";
import { getIntrospectionQuery } from "graphql";
import { beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { documents } from "./documents.js";
import { modelFor } from "./model.js";
import { startServer } from "./server.js";
import { simulatedProvider } from "./simulated.js";

const json = { "content-type": "application/json" };
const askAboutRetries = '{ ask(question: "How many attempts does retry make?") { text confidence sources { id } } }';
const subscription = 'subscription { answer(question: "What does a budget cap?") { text sources { id } } }';
const times = (count: number, make: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => make(at)).join(" ");

beforeEach(() => void vi.spyOn(console, "error").mockImplementation(() => {}));

async function start(options?: SimulatorOptions) {
  const { fake, target } = await simulatedProvider(options);
  const { url, close } = await startServer(modelFor(target), 0);
  onTestFinished(() => close().then(fake.close));
  const post = (query: string, accept = "application/json", signal?: AbortSignal) =>
    fetch(url, { method: "POST", headers: { ...json, accept }, body: JSON.stringify({ query }), signal });
  const query = async (text: string) => JSON.parse(await (await post(text)).text());
  const subscribe = async () => {
    const body = await (await post(subscription, "text/event-stream")).text();
    return [...body.matchAll(/^data: (.+)$/gm)].map(([, data]) => JSON.parse(data));
  };
  return { fake, url, post, query, subscribe };
}

it("computes a summary only when it is selected, and only once", async () => {
  const { fake, query } = await start();
  const { data } = await query('{ documents { id } search(query: "cached email") { id } }');
  expect(data.search).toEqual([{ id: "caching" }, { id: "privacy" }]);
  expect(fake.requests).toHaveLength(0);

  const first = await query("{ documents { summary again: summary } }");
  expect(first.data.documents[0].summary).toMatch(/^\(Simulated\) The retry layer .* included\.$/);
  expect(await query("{ documents { summary again: summary } }")).toEqual(first);
  expect(fake.requests).toHaveLength(documents.length);
});

it("makes ten calls for a hundred aliases, four at a time, and gives the next request its own ten", async () => {
  let mostOpen = 0;
  const reply = () => {
    mostOpen = Math.max(mostOpen, fake.openRequests);
    return "Short.";
  };
  const { fake, query } = await start({ latencyMs: 20, reply });
  const { data, errors } = await query(`{ ${times(100, (at) => `a${at}: summarize(text: "Text ${at}")`)} }`);
  expect(fake.requests).toHaveLength(10);
  expect(mostOpen).toBeLessThanOrEqual(4);
  expect(Object.values(data).filter(Boolean)).toHaveLength(10);
  expect(errors).toHaveLength(90);
  expect(errors[0]).toMatchObject({
    message: "One request may make 10 model calls.",
    extensions: { kind: "throttled" },
  });
  expect(await query('{ summarize(text: "More") }')).toEqual({ data: { summarize: "Short." } });
});

it("limits the rate of model calls across requests, and cache hits are free", async () => {
  vi.useFakeTimers({ toFake: ["Date", "performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const { query } = await start();
  const ten = (round: number) => times(10, (at) => `r${round}a${at}: summarize(text: "${round} ${at}")`);
  for (let round = 0; round < 12; round++) expect((await query(`{ ${ten(round)} }`)).errors).toBeUndefined();
  expect((await query(`{ ${ten(12)} }`)).errors[0].extensions).toMatchObject({
    kind: "throttled",
    retryAfterMs: 60_000,
  });
  expect((await query(`{ ${times(5, ten)} }`)).errors).toBeUndefined();
}, 30_000);

async function startScripted(...replies) {
  const complete = async (_, call) => {
    const reply = replies.shift();
    for (const text of reply.text) await call.onEvent?.({ type: "text", text });
    return reply;
  };
  const { url, close } = await startServer(modelFor({ model: "simulator", complete }), 0);
  onTestFinished(close);
  return async (query: string) => {
    const headers = { ...json, accept: "text/event-stream" };
    const body = await (await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) })).text();
    return [...body.matchAll(/^data: (.+)$/gm)].map(([, data]) => JSON.parse(data));
  };
}

it.each([
  ["Half a", "length"],
  ["", "content-filter"],
  ["I cannot.", "refusal"],
  [" ", "stop"],
])("gives an error for the reply %j that ended with %s, and asks again the next time", async (text, finishReason) => {
  for (const query of ['{ summarize(text: "Hello") }', subscription]) {
    const send = await startScripted(completion(text, { finishReason }), completion("Whole."));
    expect((await send(query)).at(-1).errors).toMatchObject([{ extensions: { kind: "invalid-output" } }]);
    expect((await send(query)).at(-1).errors).toBeUndefined();
  }
});

it.each([
  "Set `limits[0].usd` to cap it [1].",
  "Pass `[5, 9] and more` or\n```\nlet a = [7];\n```\nto it [1].",
  "See [9](https://a.example) and [1].",
  'It "caps spending … for a period" [2][1].',
])("streams %j a character at a time as it would come whole", async (text) => {
  const results = await (await startScripted(completion(text)))(
    'subscription { answer(question: "budget caps hit") { text } }',
  );
  expect(results.map(({ data }) => data?.answer.text).join("")).toBe(text);
  expect(results.at(-1).errors).toBeUndefined();
});

it("stops calling once the day's dollar is spent", async () => {
  const complete = vi.fn(async () => completion("Dear.", { usage: { inputTokens: 1_000_000, outputTokens: 1 } }));
  const { url, close } = await startServer(modelFor({ model: "simulator", complete }), 0);
  onTestFinished(close);
  const send = async (text: string) => {
    const body = JSON.stringify({ query: `{ summarize(text: "${text}") }` });
    return (await fetch(url, { method: "POST", headers: json, body })).json();
  };
  await send("One");
  expect(await send("Two")).toMatchObject({ errors: [{ extensions: { kind: "budget" } }] });
  expect(complete).toHaveBeenCalledTimes(1);
});

it("answers with a real source, caches it, and makes no call when nothing matches", async () => {
  const { fake, query } = await start();
  const { data } = await query(askAboutRetries);
  expect(data.ask.text).toMatch(/^\(Simulated\) .*three attempts.*\[1\]$/);
  expect(data.ask.sources).toEqual([{ id: "retries" }]);
  await query(askAboutRetries);
  const other = await query('{ ask(question: "Who painted Guernica?") { confidence sources { id } } }');
  expect(other.data.ask).toEqual({ confidence: 0, sources: [] });
  expect(fake.requests).toHaveLength(1);
});

it.each([
  ["Three [1], or four [9].", "no source [9]"],
  ['It says "nine attempts" [1].', "does not say"],
  ["Three.", "Cite a source"],
])("asks again after %s", async (bad, correction) => {
  const reply = ({ index }: { index: number }) => JSON.stringify({ text: index ? "Three [1]." : bad, confidence: 0.9 });
  const { fake, query } = await start({ reply });
  const { data } = await query(askAboutRetries);
  expect(data.ask).toEqual({ text: "Three [1].", confidence: 0.9, sources: [{ id: "retries" }] });
  expect(fake.requests).toHaveLength(2);
  expect(fake.requests[1].prompt).toContain(correction);
});

it("never returns or caches a source that the model keeps making up", async () => {
  const { fake, query } = await start({ reply: '{"text":"Four [9].","confidence":1}' });
  for (const calls of [3, 6]) {
    const result = await query(askAboutRetries);
    expect(result).toMatchObject({ data: { ask: null }, errors: [{ extensions: { kind: "invalid-output" } }] });
    expect(fake.requests).toHaveLength(calls);
  }
});

it("streams an answer, ends with its sources, and caches it", async () => {
  const { fake, subscribe } = await start({ tokensPerSecond: 500 });
  for (const leastChunks of [3, 2]) {
    const chunks = (await subscribe()).map(({ data }) => data.answer);
    expect(chunks.length).toBeGreaterThanOrEqual(leastChunks);
    expect(chunks.map(({ text }) => text).join("")).toMatch(/^\(Simulated\) A budget caps .* \[1\]$/);
    expect(chunks.at(-1).sources).toEqual([{ id: "budgets" }]);
  }
  expect(fake.requests).toHaveLength(1);
});

it.each([
  "Dollars [1], and also time [9], it says.",
  "Dollars [1], and also time [1, 9]",
  'Dollars [1], and "also time" [1].',
])("ends a stream before the false citation in %s, and does not cache it", async (bad) => {
  const good = 'It "caps spending" [1].';
  const { subscribe } = await start({ reply: ({ index }) => (index ? good : bad), tokensPerSecond: 500 });
  const textOf = (results) => results.map(({ data }) => data?.answer.text ?? "").join("");
  const results = await subscribe();
  expect(textOf(results)).toMatch(/^Dollars \[1\], and[^[]*$/);
  expect(results.at(-1).errors[0].extensions.kind).toBe("invalid-output");
  expect(textOf(await subscribe())).toBe(good);
});

it.each([
  [subscription, "text/event-stream"],
  [askAboutRetries, "application/json"],
])("aborts a stalled call when the client leaves %s", async (query, accept) => {
  const { fake, post } = await start({ faults: ["stall"] });
  const client = new AbortController();
  const reading = post(query, accept, client.signal).then((response) => response.text());
  await vi.waitFor(() => expect(fake.requests[0]?.status).toBe(200), 5_000);
  client.abort();
  await expect(reading).rejects.toThrow();
  await vi.waitFor(() => expect(fake.requests[0].outcome).toBe("client-left"), 5_000);
  expect(fake.requests).toHaveLength(1);
});

it("tells the kind of a provider's error and nothing more, in a query and in a stream", async () => {
  const { query, subscribe } = await start({ faults: [401, "cut"] });
  expect((await query('{ summarize(text: "Hello") }')).errors).toEqual([
    {
      message: "The model call failed: auth.",
      locations: [{ line: 1, column: 3 }],
      path: ["summarize"],
      extensions: { kind: "auth", retryable: false },
    },
  ]);
  const [error] = (await subscribe()).at(-1).errors;
  expect(error.message).toBe("The model call failed: network.");
  expect(error.extensions).toEqual({ kind: "network", retryable: true });
});

it("hides an unexpected error", async () => {
  const { url, close } = await startServer(() => Promise.reject(new Error("secret")), 0);
  onTestFinished(close);
  const body = JSON.stringify({ query: askAboutRetries });
  const text = await (await fetch(url, { method: "POST", headers: json, body })).text();
  expect(text).toContain('"kind":"unknown"');
  expect(text).not.toContain("secret");
});

const doubling = times(15, (at) => `fragment F${at} on Query { ...F${at + 1} ...F${at + 1} }`);

it.each([
  ["a blank question", '{ ask(question: " ") { text } }', /"question" is blank/],
  ["long text", `{ summarize(text: "${"x".repeat(8_001)}") }`, /8001 characters/],
  ["a large body", `{ summarize(text: "${"x".repeat(70_000)}") }`, /large/i],
  ["many tokens", `{ ${times(200, (at) => `a${at}: summarize(text: "x")`)} }`, /1000 tokens/],
  ["deep nesting", `{ __type(name: "Query") { ${"ofType { ".repeat(20)} name ${"}".repeat(22)}`, /deeper than 20/],
  ["fragments that multiply", `{ ...F0 } ${doubling} fragment F15 on Query { __typename }`, /500 selections/],
  ["broken syntax", "{ documents", /Syntax Error/],
  ["a missing variable", "query ($text: String!) { summarize(text: $text) }", /not provided/],
  ["an unknown operation type", "mutation { documents { id } }", /mutation/],
  ["a blank subscription", 'subscription { answer(question: " ") { text } }', /blank/],
  ["an unknown field", "{ nothing }", /Cannot query field/],
])("refuses %s before any call", async (_, text, message) => {
  const { fake, query } = await start();
  const [error] = (await query(text)).errors;
  expect(error.message).toMatch(message);
  expect(error.extensions.kind).toBe("bad-request");
  expect(fake.requests).toHaveLength(0);
});

it("allows the standard introspection query", async () => {
  const { query } = await start();
  expect((await query(getIntrospectionQuery())).data.__schema.subscriptionType.name).toBe("Subscription");
});

it("spends nothing on what another site could send", async () => {
  const { fake, url } = await start();
  const fields = new URLSearchParams({ query: askAboutRetries });
  const body = JSON.stringify({ query: askAboutRetries });
  const form = new FormData();
  form.set("operations", body);
  const origin = "https://other.example";
  const attempts: [string, RequestInit][] = [
    [`${url}?${fields}`, { headers: { origin, accept: "text/html, */*" } }],
    [url, { method: "POST", headers: { origin }, body: fields }],
    [url, { method: "POST", headers: { origin }, body: form }],
    [url, { method: "POST", headers: { origin, "content-type": "text/plain" }, body }],
    [url, { method: "OPTIONS", headers: { origin, "access-control-request-method": "POST" } }],
  ];
  for (const [address, init] of attempts) {
    const response = await fetch(address, init);
    expect([response.status, response.headers.get("access-control-allow-origin")]).toEqual([400, null]);
  }
  const status = await new Promise((resolve) => {
    const headers = { ...json, host: "other.example" };
    request(url, { method: "POST", headers }, (response) => resolve(response.resume().statusCode)).end(body);
  });
  expect(status).toBe(403);
  expect(fake.requests).toHaveLength(0);
});

it("leaves a key in the environment alone", async () => {
  vi.stubEnv("OPENAI_API_KEY", "sk-lying-around");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { fake, query } = await start();
  await query(askAboutRetries);
  expect(fake.requests[0].headers.authorization).toBe("Bearer made-up");
});
