import { cache } from "@llayer/cache";
import type { StreamEvent } from "@llayer/core";
import { mock } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { chain } from "./chain.js";

const paid = { usage: { inputTokens: 10, outputTokens: 1 }, cost: 0.25 };
const asking = (content: string) => ({ messages: [{ role: "user" as const, content }] });

it("passes values and the call on, streams each step, and adds up what was spent", async () => {
  const model = mock({ ...paid, text: "one" }, { ...paid, text: "three" });
  const write = chain<string>()
    .step("first", (topic, { ask }) => ask(model, asking(topic)))
    .check("has text", ({ text }) => text !== "")
    .step("second", ({ text }, { ask }) => Promise.all([ask(model, asking(text)), ask(model, asking(text))]))
    .step("count", (replies) => replies.map(({ text }) => text.length));
  const events: StreamEvent[] = [];
  const result = await write("Tides", { metadata: { user: "u1" }, onEvent: (event) => void events.push(event) });
  expect(result).toEqual({ value: [5, 5], cost: 0.75, usage: { inputTokens: 30, outputTokens: 3 } });
  expect(model.calls[1]).toMatchObject({ request: asking("one"), call: { metadata: { user: "u1" } } });
  expect(events.filter(({ type }) => type !== "usage")).toEqual([
    { type: "text", text: "one" },
    { type: "step" },
    { type: "text", text: "three" },
  ]);
});

it("stops at a failed check, and does not leave the rejected reply cached", async () => {
  const model = cache()(mock({ ...paid, text: "bad" }, "good"));
  const after = vi.fn((text: string) => text);
  const write = chain<string>()
    .step("draft", async (topic, { ask }) => (await ask(model, asking(topic))).text)
    .check("is good", (text) => text === "good")
    .step("after", after);
  const error = await write("Tides").catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "invalid-output", message: expect.stringContaining('"is good"') });
  expect(error.partial).toMatchObject({ value: "bad", cost: 0.25 });
  expect(after).not.toHaveBeenCalled();
  expect((await write("Tides")).value).toBe("good");
});

it("starts no step after an abort", async () => {
  const controller = new AbortController();
  const after = vi.fn();
  const run = chain<number>()
    .step("abort", () => controller.abort("enough"))
    .step("after", after);
  await expect(run(1, { signal: controller.signal })).rejects.toBe("enough");
  expect(after).not.toHaveBeenCalled();
});
