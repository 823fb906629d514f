import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { presidio, redact } from "./index.js";

async function analyzer(listener: RequestListener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

it("converts code points, so that a name after emoji is masked whole", async () => {
  let asked: unknown;
  const url = await analyzer(async (request, response) => {
    asked = [request.url, await json(request)];
    response.end(JSON.stringify([{ entity_type: "PERSON", start: 3, end: 8, score: 0.85 }]));
  });
  expect(await redact("😀😀 Zelda!", { detectors: [presidio({ url })] })).toBe("😀😀 [NAME]!");
  expect(asked).toEqual(["/analyze", { text: "😀😀 Zelda!", language: "en", score_threshold: 0.5 }]);
});

it.each<[string, RequestListener, number]>([
  ["status 500", (_request, response) => response.writeHead(500).end("Zelda"), 5000],
  ["not a list", (_request, response) => response.end("Zelda"), 5000],
  ["no answer", () => {}, 20],
])("fails closed: %s", async (reason, listener, timeoutMs) => {
  const detectors = [presidio({ url: await analyzer(listener), timeoutMs })];
  const cause = { message: expect.stringContaining(reason) };
  await expect(redact("Zelda", { detectors })).rejects.toMatchObject({ kind: "blocked", cause });
});
