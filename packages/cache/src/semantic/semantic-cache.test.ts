import { type ChatRequest, completion, type Note } from "@llayer/core";
import { checkLayer } from "@llayer/testing";
import { expect, it } from "vitest";
import { type SemanticCacheOptions, semanticCache } from "./index.js";

const vectors: Record<string, number[]> = { hours: [3, 1, 0], opening: [3, 1.2, 0], refund: [0, 0, 2] };
const embed = async (text: string) => vectors[text] ?? [1, 1, 1];
const ask = (content: string): ChatRequest => ({ model: "m", messages: [{ role: "user", content }] });
const never = () => new Promise<never>(() => {});
function setUp(options: Partial<SemanticCacheOptions> = {}, fields = {}) {
  let calls = 0;
  const layer = semanticCache({ embed, ...options });
  return { layer, complete: layer(async () => completion(`answer ${++calls}`, { cost: 0.5, ...fields })) };
}

it.each([{}, { reply: "Boats sail at noon." }])("obeys the laws with %o", (options) =>
  checkLayer(() => semanticCache({ embed }), {
    ...options,
    badOptions: { threshold: () => semanticCache({ embed, threshold: 2 }) },
  }),
);

it("reuses the answer to a close question only, unless the call is fresh", async () => {
  const { layer, complete } = setUp();
  await complete(ask("hours"));
  expect(await complete(ask("opening"))).toMatchObject({ text: "answer 1", cached: true, cost: 0 });
  expect((await complete(ask("refund"))).text).toBe("answer 2");
  expect((await complete(ask("hours"), { fresh: true })).text).toBe("answer 3");
  expect((await complete(ask("hours"))).text).toBe("answer 3");
  expect(layer.stats()).toEqual({ hits: 2, misses: 3, savedUsd: 1 });
});

it("never compares across tenants, models, system prompts, media or options", async () => {
  const { layer, complete } = setUp();
  const base = ask("hours");
  await complete(base);
  await complete(base, { metadata: { tenant: "other" } });
  await complete({ ...base, model: "n" });
  await complete({ ...base, providerOptions: { openai: { a: 1 } } });
  await complete({ ...base, messages: [{ role: "system", content: "Be rude." }, ...base.messages] });
  await complete({
    ...base,
    messages: [
      {
        role: "user",
        content: [
          { type: "text", text: "hours" },
          { type: "image", url: "data:,a" },
        ],
      },
    ],
  });
  expect(layer.stats()).toMatchObject({ hits: 0, misses: 6 });
});

it.each([
  ["embed", { embed: never, embedTimeoutMs: 5 }],
  ["embed", { embed: async () => [0, Number.NaN] }],
  [
    "nearest",
    {
      name: "n",
      indexTimeoutMs: 5,
      index: { nearest: never, add: never, delete: never, invalidate: never, clear: never },
    },
  ],
])("misses when %s hangs or fails", async (operation, options) => {
  const notes: Note[] = [];
  expect((await setUp(options).complete(ask("hours"), { onNote: (note) => notes.push(note) })).text).toBe("answer 1");
  expect(notes[0]).toMatchObject({ operation });
});

it("forgets a rejected hit, an invalidated user's call in flight, and the least used entry", async () => {
  const { layer, complete } = setUp({ maxEntries: 1 });
  const evictors: (() => Promise<void>)[] = [];
  await complete(ask("hours"));
  await complete(ask("opening"), { onCached: (evict) => evictors.push(evict) });
  await evictors[0]?.();
  await Promise.all([complete(ask("hours"), { metadata: { user: "u" } }), layer.invalidate({ user: "u" })]);
  await complete(ask("hours"), { metadata: { user: "u" } });
  await layer.invalidate({ user: "u" });
  for (const text of ["hours", "refund", "hours"]) await complete(ask(text));
  expect(layer.stats()).toMatchObject({ hits: 1, misses: 6 });
});

it.each([{ finishReason: "length" }, { degraded: true }])("does not keep a reply with %o", async (fields) => {
  const { complete } = setUp({}, fields);
  await complete(ask("hours"));
  expect((await complete(ask("hours"))).text).toBe("answer 2");
});
