import { completion, type Note } from "@llayer/core";
import { memoryFlagStore } from "@llayer/router";
import { expect, it, vi } from "vitest";
import { z } from "zod";
import { parsePrompt, prompt, registry } from "../index.js";

const worded = (version, template, options = {}) => prompt({ name: "p", version, template, ...options });
const make = (store, prompts = [worded("1", "Old")]) =>
  registry({ prompts, labels: { p: { production: "1" } }, store, name: "app", cacheMs: 0 });
const echo = async ({ messages }) => completion(messages.map((each) => each.content).join("|"));

async function served(app) {
  const notes: Note[] = [];
  const { text } = await app.run("p", echo, {}, { onNote: (note) => notes.push(note) });
  return [text, ...notes.filter(({ layer }) => layer === "registry").map(({ type }) => type)];
}

it("serves a registered version in every process once it is released, and says so in the reply", async () => {
  const store = memoryFlagStore();
  const [admin, app] = [make(store), make(store)];
  const text =
    '---\nversion: 2\nmodel: m\nmetadata: { by: me }\nvariables: { n: { type: number, default: 3 } }\n---\n{% render "a" %}';
  const voice = parsePrompt(text, { name: "voice", partials: { a: "Give {{ n }}" } });
  const made = prompt({
    name: "p",
    version: "2",
    settings: { seed: 1 },
    messages: [voice, { role: "user", content: "New" }],
  });
  const listed = await admin.register(made);
  expect(listed).toEqual({ name: "p", version: "2", hash: made.hash, registeredAt: expect.any(String) });
  expect(await served(app)).toEqual(["Old"]);
  expect(await app.versions("p")).toEqual([{ name: "p", version: "1", hash: expect.any(String) }, listed]);

  await make(store).release("p", "2");
  expect(await (await app.get("p")).render({})).toEqual(await made.render({}));
  expect(await app.run("p", echo, {})).toMatchObject({
    text: "Give 3|New",
    prompt: { name: "p", version: "2", hash: made.hash },
  });
  expect((await app.get("p")).hash).toBe(made.hash);
});

it.each([memoryFlagStore(), undefined])("serves a prompt that no code has", async (store) => {
  const app = registry({ prompts: [], store, name: "app" });
  await app.register(worded("1", "Hi"));
  await expect(app.get("p")).rejects.toThrow(/Release one/);
  await app.release("p", "1");
  expect(await served(app)).toEqual(["Hi"]);
  await expect(app.register(worded("1", "Other"))).rejects.toThrow(/other content/);
});

it("never changes a version, though registrations race, and takes the same content again", async () => {
  const store = memoryFlagStore();
  const raced = await Promise.allSettled(["A", "B", "C"].map((text) => make(store).register(worded("2", text))));
  expect(raced.map(({ status }) => status)).toEqual(["fulfilled", "rejected", "rejected"]);
  expect(await make(store).register(worded("2", "A"))).toEqual(raced[0].value);
  await expect(make(store).register(worded("1", "Not the code's"))).rejects.toThrow(/other content/);

  await make(store).release("p", "2");
  expect(await served(make(store, [worded("1", "Old"), worded("2", "Edited")]))).toEqual(["A", "version-conflict"]);
  expect(await served(make(store, [worded("1", "Old"), worded("2", "A")]))).toEqual(["A"]);
});

it("hashes the content, and not its name, its layout or an unused partial", () => {
  const hashOf = (text, partials = {}) => parsePrompt(text, { name: "p", partials: { a: "A", ...partials } }).hash;
  const hash = hashOf('---\nmodel: m\nsettings: { seed: 1, topP: 1 }\n---\n{% render "a" %}');
  const same =
    '---\r\n# note\r\nversion: 9\r\nsettings: { topP: 1, seed: 1 }\r\nmodel: m\r\n---\r\n\r\n{% render "a" %}\r\n';
  expect(hashOf(same, { b: "B" })).toBe(hash);
  expect(hashOf(same, { a: "Other" })).not.toBe(hash);
  expect(hashOf(same.replace("seed: 1", "seed: 2"))).not.toBe(hash);
});

it.each([
  [worded("2", "Hi", { variables: z.object({}) }), /Standard Schema is code/],
  [worded("2", "Hi", { settings: { tools: [{ name: "t", parameters: {}, run() {} }] } }), /plain JSON/],
  [{ ...worded("2", "Hi") }, /not made by prompt/],
  [prompt({ name: "q", messages: [worded("2", "Hi", { variables: z.object({}) })] }), /includes "p", and a Standard/],
  ["Hi", /must be a prompt/],
])("refuses what another process could not make again: %#", async (made, message) => {
  await expect(make(memoryFlagStore()).register(made)).rejects.toThrow(message);
});

it("needs a store that can swap", async () => {
  await expect(make({ ...memoryFlagStore(), swap: undefined }).register(worded("2", "Hi"))).rejects.toThrow('"swap"');
});

it("fetches a version once, and keeps it through an outage", async () => {
  const store = memoryFlagStore();
  await make(store).register(worded("2", "New"));
  await make(store).release("p", "2");
  const app = make(store);
  const get = vi.spyOn(store, "get");
  await Promise.all([served(app), served(app)]);
  await served(app);
  expect(get.mock.calls.map(([name]) => name.split(":")[0])).toEqual([
    "prompts",
    "prompt-versions",
    "prompt-content",
    "prompts",
  ]);
  get.mockRejectedValue(new Error("down"));
  expect(await served(app)).toEqual(["New", "store-failed"]);
  await expect(registry({ prompts: [], store, name: "app" }).get("p")).rejects.toThrow(/store cannot be read/);
});

it("does not run content that was altered in the store, and recovers when it is registered again", async () => {
  const store = memoryFlagStore();
  const { hash } = await make(store).register(worded("2", "New"));
  await make(store).release("p", "2");
  const name = `prompt-content:app:${hash}`;
  store.set(name, "content", store.get(name).content.replace("New", "Evil"));
  const app = make(store);
  expect(await served(app)).toEqual(["Old", "release-skipped"]);
  await expect(app.get({ name: "p", version: "2" })).rejects.toThrow(/altered/);
  await make(store).register(worded("2", "New"));
  await vi.waitFor(async () => expect(await served(app)).toEqual(["New"]));
});
