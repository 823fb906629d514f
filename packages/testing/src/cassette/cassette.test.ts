import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import OpenAI from "openai";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { cassette, simulator } from "../index.js";

const folder = mkdtempSync(join(tmpdir(), "cassette-"));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;
const newPath = () => join(folder, `${count++}.json`);
const sample = fileURLToPath(new URL("../../test/greeting.cassette.json", import.meta.url));
const url = "http://127.0.0.1/v1/chat";
const post = (send: typeof fetch, body: object = { prompt: "Grüße", model: "m" }) =>
  send(url, { method: "POST", body: JSON.stringify(body) }).then((response) => response.text());

it("opens the sample however it was saved, whatever the key order", async () => {
  const text = readFileSync(sample, "utf8").replaceAll("\n", "\r\n");
  const wide = () => Buffer.from(`\ufeff${text}`, "utf16le");
  expect(await post(cassette(sample))).toBe("Hallo 🙂");
  for (const content of [`\ufeff${text}`, wide(), wide().swap16(), wide().subarray(2)]) {
    const path = newPath();
    writeFileSync(path, content);
    expect(await post(cassette(path))).toBe("Hallo 🙂");
  }
});

it("replays an SDK's stream after the provider has gone", async () => {
  const sim = await simulator({ reply: "Recorded once." });
  onTestFinished(sim.close);
  const path = newPath();
  const ask = (fetch: typeof globalThis.fetch, apiKey: string) =>
    new OpenAI({ apiKey, baseURL: sim.baseUrl, fetch, maxRetries: 0 }).chat.completions
      .stream({ model: "m", messages: [{ role: "user", content: "Hi" }] })
      .finalContent();
  expect(await ask(cassette(path, { mode: "record" }), "made-up-key-one")).toBe("Recorded once.");
  await sim.close();
  expect(await ask(cassette(path), "made-up-key-two")).toBe("Recorded once.");
  expect(readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});

it("keeps keys out of the file, and matches with other keys", async () => {
  const path = newPath();
  const ask = (send: typeof fetch, key: string) =>
    send(`${url}?key=${key}-url`, {
      method: "POST",
      headers: { "x-api-key": key },
      body: JSON.stringify({ api_key: `${key}-body`, note: key }),
    });
  const echo = async () =>
    new Response("first-secret first-secret-url", {
      headers: { "set-cookie": "first", "x-request-id": "first-secret" },
    });
  await (await ask(cassette(path, { mode: "record", fetch: echo }), "first-secret")).text();
  expect(readFileSync(path, "utf8")).not.toContain("first");
  expect(await (await ask(cassette(path), "other-secret")).text()).toBe("REDACTED REDACTED");
});

it("passes binary on live, and does not replay a body that was left as if it were whole", async () => {
  const path = newPath();
  const bytes = new Uint8Array([0, 255, 128]);
  const endless = async () => new Response(new ReadableStream({ start: (out) => out.enqueue(bytes) }));
  const live = (await cassette(path, { mode: "record", fetch: endless })(url)).body?.getReader();
  expect((await live?.read())?.value).toEqual(bytes);
  await live?.cancel();
  const again = (await cassette(path)(url)).body?.getReader();
  expect((await again?.read())?.value).toEqual(bytes);
  await expect(again?.read()).rejects.toThrow("client left");
});

it("adds only what is missing, and plays repeats in order", async () => {
  const path = newPath();
  let served = 0;
  const fetch = async () => new Response(String(++served));
  await post(cassette(path, { mode: "add", fetch }));
  const adding = cassette(path, { mode: "add", fetch });
  expect([await post(adding), await post(adding)]).toEqual(["1", "2"]);
  const playing = cassette(path);
  expect([await post(playing), await post(playing), await post(playing)]).toEqual(["1", "2", "2"]);
});

it("fails for good on an unknown request or a missing file, and sends nothing", async () => {
  const fetch = vi.fn();
  for (const path of [sample, newPath()]) {
    await expect(post(cassette(path, { fetch }), {})).rejects.toMatchObject({ kind: "bad-request", retryable: false });
  }
  expect(fetch).not.toHaveBeenCalled();
});

it.each([
  ['{"version":2}', "format version 2"],
  ['{"version":1,"exchanges":[{}]}', "exchange 1"],
  ['{"vers', "cannot be read"],
])("refuses %s and leaves it as it is", async (content, problem) => {
  const path = newPath();
  writeFileSync(path, content);
  await expect(post(cassette(path, { mode: "add", fetch: vi.fn() }))).rejects.toThrow(problem);
  expect(readFileSync(path, "utf8")).toBe(content);
});
