import { completion } from "@llayer/core";
import { canned, fallback } from "@llayer/router";
import { mock } from "@llayer/testing";
import { expect, it } from "vitest";
import { batch, vote } from "../index.js";

const requests = [{ messages: [{ role: "user", content: "Hello." }] }];

function journalInMemory() {
  const entries = [];
  return {
    entries,
    open: async () => ({ entries: [...entries], append: (each) => void entries.push(each), close() {} }),
  };
}

it.each([
  ["degraded", fallback([mock(new Error("Down.")), canned("We are down")])],
  ["length", mock({ text: "Hal", finishReason: "length" })],
  ["refusal", mock({ text: "No.", finishReason: "refusal" })],
  ["empty", mock(" \n")],
  ["empty", mock({ parts: [{ type: "reasoning", text: "Hm." }] })],
])("fails an item whose reply is not whole (%s), and asks again on the next run", async (why, complete) => {
  const journal = journalInMemory();
  const { results, failed } = await batch(requests, complete, { journal });
  expect(results[0].reason).toMatchObject({ code: "not-whole", message: expect.stringContaining(why) });
  expect([failed, journal.entries]).toEqual([1, []]);
  expect((await batch(requests, mock("Hi."), { journal })).results[0].value.text).toBe("Hi.");
});

it("keeps a flaw that is allowed, and runs the item again once it is not", async () => {
  const journal = journalInMemory();
  const cut = async () => completion("A", { finishReason: "length", cost: 0.5 });
  expect(await batch(requests, cut, { journal, allow: ["cut"] })).toMatchObject({ failed: 0 });
  expect(await batch(requests, cut, { journal, allow: ["cut"] })).toMatchObject({ resumed: 1 });
  expect(await batch(requests, cut, { journal })).toMatchObject({ resumed: 0, failed: 1, cost: 0.5 });
});

it("takes a reply of tool calls alone for an answer", async () => {
  const model = mock({ toolCalls: [{ name: "label" }] });
  expect(await batch(requests, model, { journal: journalInMemory() })).toMatchObject({ failed: 0 });
});

it.each([
  ["its text", ({ text }) => text],
  ["a value made from it", ({ text }) => ({ words: text.split(" ").length })],
  ["a row that holds it", (reply) => ({ id: 1, reply })],
])("journals no canned reply where the function returns %s", async (_what, resultOf) => {
  const journal = journalInMemory();
  const complete = fallback([mock(new Error("Down."), "Hi."), canned("We are down")]);
  const run = (options) => batch(requests, async (each, call) => resultOf(await complete(each, call)), options);
  expect((await run({ journal })).results[0].reason.message).toContain("degraded");
  expect(journal.entries).toEqual([]);
  expect(await run({ journal })).toMatchObject({ failed: 0, resumed: 0 });
});

it("keeps a vote that was won although one sample was canned, and a canned text that is allowed", async () => {
  const complete = fallback([mock(new Error("Down."), "Hi."), canned("We are down")]);
  const voted = await batch(requests, vote({ samples: 3 })(complete), { journal: journalInMemory() });
  expect(voted.results[0].value.text).toBe("Hi.");
  const textOf = async (each, call) => (await canned("Later.")(each, call)).text;
  const allowed = await batch(requests, textOf, { journal: journalInMemory(), allow: ["degraded"] });
  expect(allowed.results[0].value).toBe("Later.");
});
