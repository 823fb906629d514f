import { Readable } from "node:stream";
import { mock } from "@llayer/testing";
import { expect, it } from "vitest";
import { toolLoop } from "../index.js";

const png = Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), Buffer.alloc(90_000, 7)]);
const base64 = png.toString("base64");
const image = { type: "image", url: `data:image/png;base64,${base64}`, mediaType: "image/png" };
const ask = { messages: [{ role: "user", content: "Go." }] };

async function seenByModel(run, options = {}) {
  const model = mock({ toolCalls: [{ name: "tool" }] }, "Done.");
  await toolLoop({ tools: { tool: { parameters: { type: "object" }, run } }, ...options })(model)(ask);
  const { content, isError } = model.calls[1].request.messages.at(-1);
  return isError ? { failed: content } : content;
}

function circular() {
  const order = { id: 7, lines: new Map() };
  order.lines.set("tea", { order });
  return order;
}

async function* items() {
  yield "a";
  yield { n: 1 };
  return "end";
}

async function* failing() {
  yield "a";
  throw new Error("Lost the line.");
}

it.each([
  ["a cycle", circular, '{"id":7,"lines":[["tea",{"order":"[Repeated or circular]"}]]}'],
  ["an error", () => new RangeError("No funds."), { failed: "The tool failed: No funds." }],
  ["an error within", () => ({ error: new Error("No.") }), '{"error":{"name":"Error","message":"No."}}'],
  ["values that JSON loses", () => [Number.NaN, /a/, Promise.resolve()], '["NaN","/a/","[Promise, not read]"]'],
  ["a class with nothing to show", () => [{}, new (class Receipt {})()], '[{},"[Receipt, not read]"]'],
  ["a response", () => Response.json({ paid: true }), '{"paid":true}'],
  ["a response with no body", () => new Response(null, { status: 204 }), "Done, with HTTP status 204."],
  [
    "a failed response",
    () => new Response("No.", { status: 402 }),
    { failed: "The tool failed: HTTP status 402. No." },
  ],
  [
    "a response in Latin-1",
    () => new Response(Buffer.from("café", "latin1"), { headers: { "content-type": "text/plain; charset=latin1" } }),
    "café",
  ],
  ["an async generator", items, '["a",{"n":1},"end"]'],
  ["an iterator", () => new Set([1, 2]).values(), "[1,2]"],
  ["a generator that fails", failing, { failed: "The tool failed: Lost the line." }],
  ["a stream split inside a character", () => Readable.from([Buffer.from([0xc3]), Buffer.from([0xa9])]), "é"],
  ["other bytes", () => new Uint8Array([0, 255, 1]), "[3 bytes of binary data, which cannot be shown.]"],
  [
    "a search result",
    () => ({ type: "image", url: "https://a.test/", n: 1 }),
    '{"type":"image","url":"https://a.test/","n":1}',
  ],
  ["a page that could fetch more", () => ({ data: [1], [Symbol.asyncIterator]: failing }), '{"data":[1]}'],
  [
    "a value that cannot be read",
    () => ({ toJSON: () => JSON.parse("") }),
    expect.stringMatching(/^The tool ran, but its result could not be read/),
  ],
])("tells the model the true outcome of %s", async (_what, run, expected) => {
  expect(await seenByModel(run)).toEqual(expected);
});

it.each([
  ["a part", image],
  ["a data URL", image.url],
  ["base64", base64],
  ["a Buffer", png],
  ["an ArrayBuffer", new Uint8Array(png).buffer],
  ["a Blob", new Blob([png])],
  ["a response", new Response(png)],
  ["data with a type", { type: "image", data: base64, mimeType: "image/png" }],
])("shows an image that comes as %s, uncut", async (_what, output) => {
  expect(await seenByModel(() => output)).toEqual([image]);
});

it("lifts images out of an object, and cuts only the text of a list of parts", async () => {
  const text = (words) => ({ type: "text", text: words });
  expect(await seenByModel(() => ({ before: png, after: image.url }))).toEqual([
    text('{"before":"[Image 1]","after":"[Image 2]"}'),
    image,
    image,
  ]);
  expect(await seenByModel(() => [text("abcdef"), image, text("g")], { maxResultChars: 3 })).toEqual([
    text("abc\n[Cut: these are the first 3 of 6 characters.]"),
    image,
    text("[Cut: 1 of 3 parts are left out, for their size.]"),
  ]);
  expect(await seenByModel(() => Array(21).fill(image))).toHaveLength(20 + 1);
});

it("stops an endless generator, and says so", async () => {
  let isClosed = false;
  function* endless() {
    try {
      while (true) yield "x".repeat(10_000);
    } finally {
      isClosed = true;
    }
  }
  expect(await seenByModel(endless)).toMatch(/^\[The result was too long/);
  expect(isClosed).toBe(true);
});

it("shows each object of a dense graph once", async () => {
  const nodes = Array.from({ length: 40 }, (_, id) => ({ id, peers: [] }));
  for (const node of nodes) node.peers.push(...nodes);
  expect((await seenByModel(() => nodes[0])).match(/"id"/g)).toHaveLength(40);
});

it("hands a data URL to the caller as the text that it is", async () => {
  const draw = { parameters: { type: "object" }, run: () => image.url, endsLoop: true };
  expect((await toolLoop({ tools: { draw } })(mock({ toolCalls: [{ name: "draw" }] }))(ask)).text).toBe(image.url);
});

it("names a file in base64 that is too long to show, and keeps the text after it", async () => {
  const url = `data:application/pdf;base64,${"A".repeat(6_000_000)}`;
  expect(await seenByModel(() => ({ url, total: 7 }))).toBe(
    '{"url":"[6000028 characters of application/pdf, left out]","total":7}',
  );
});
