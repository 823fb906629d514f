// Each fixture is what version 1 wrote: the arguments of a flag store's `set`. Never regenerate one.
import { readFileSync } from "node:fs";
import { prompt, registry } from "@llayer/prompts";
import { memoryFlagStore } from "@llayer/router";
import { expect, it } from "vitest";

const sample = (name) => JSON.parse(readFileSync(new URL(`fixtures/${name}-v1.json`, import.meta.url), "utf8"));

function registryOn(flags) {
  const store = memoryFlagStore();
  for (const flag of flags) store.set(...flag);
  return registry({ prompts: [prompt({ name: "p", template: "Hi" })], name: "app", store });
}

it("runs a version 1 registered prompt, which still has the hash that it was stored under", async () => {
  const app = registryOn(sample("prompt-version"));
  const made = await app.get({ name: "p", version: "2" });
  expect(made).toMatchObject({ hash: (await app.versions("p"))[1].hash, metadata: { owner: "support" } });
  expect(await made.render({})).toEqual({
    model: "m",
    temperature: 0,
    messages: [
      { role: "system", content: [{ type: "text", text: "Be kind.", cache: true }] },
      { role: "user", content: "Hello you 🌊" },
    ],
  });
});

it("lists a version 1 history, and that of a label which was stored without one", async () => {
  expect(await registryOn([sample("prompt-history")]).history("p")).toEqual([
    { release: "1", action: "rollback", at: "2026-12-24T09:30:09.349Z" },
    { release: { 1: 90, 2: 10 }, action: "release", at: "2026-12-24T09:30:09.347Z" },
    { release: "1", action: "release" },
  ]);
  expect((await registryOn([sample("prompt-label")]).history("p")).map(({ release }) => release)).toEqual([..."321"]);
});
