import { readFileSync } from "node:fs";
import { conversation, memoryConversationStore } from "@llayer/context";
import { structured } from "@llayer/structured";
import { mock } from "@llayer/testing";
import { afterEach, expect, it, vi } from "vitest";
import { z } from "zod";
import { resumeLoop, toolLoop } from "../index.js";

const request = { messages: [{ role: "user", content: "Pay Ann and Bob." }] };
const call = { metadata: { user: "u1", conversation: "c1" } };
const paid = { usage: { inputTokens: 10, outputTokens: 1 }, cost: 0.25 };
const payments = ["Ann", "Bob"].map((to) => ({ name: "pay", arguments: { to, usd: 5 } }));
const stored = (value) => JSON.parse(JSON.stringify(value));
const all = ({ calls }, decision) => Object.fromEntries(calls.map(({ id }) => [id, decision]));

function bank(options = {}) {
  const ran = [];
  const model = mock(({ messages }) =>
    messages.at(-1).role === "user"
      ? { ...paid, text: "Paying.", toolCalls: [payments[0], { name: "look" }, payments[1]] }
      : { ...paid, text: "Done." },
  );
  const tools = {
    pay: { parameters: z.object({ to: z.string(), usd: z.number() }), run: ({ to }) => `Paid ${ran.push(to) && to}.` },
    look: { parameters: { type: "object" }, run: () => ran.push("look") && "Seen." },
  };
  const agent = toolLoop({ tools, approve: ({ name }) => name !== "pay" || "wait", ...options })(model);
  return { agent, model, ran };
}

afterEach(() => void vi.useRealTimers());

it("ends with its pending calls as JSON, and goes on in another loop with the decisions", async () => {
  const heard = [];
  const onStep = (messages) => heard.push(...messages);
  const [first, second] = [bank({ onStep }), bank({ onStep })];
  const paused = await first.agent(request, call);
  expect(paused).toMatchObject({ text: "", toolCalls: [], cost: 0.25 });
  const pending = stored(paused.pending);
  expect(pending).toEqual(paused.pending);
  expect(pending.calls).toMatchObject(payments.map(({ name, arguments: input }) => ({ name, input })));

  const [ann, bob] = pending.calls;
  const done = await second.agent(request, resumeLoop(pending, { [ann.id]: true, [bob.id]: { denied: "No." } }, call));
  expect([first.ran, second.ran]).toEqual([["look"], ["Ann"]]);
  expect(done).toMatchObject({ text: "Done.", steps: 2, cost: 0.5 });
  expect(second.model.calls.map((made) => made.request.messages.slice(2).map(({ content }) => content))).toEqual([
    ["Paid Ann.", "Seen.", "The call was denied: No."],
  ]);
  expect(heard).toHaveLength(done.messages.length);
  expect(heard).toEqual(expect.arrayContaining(done.messages));
});

it("waits again for a call that has no decision, under a new id", async () => {
  const { agent, ran } = bank();
  const { pending } = await agent(request);
  const again = (await agent(request, resumeLoop(pending, { [pending.calls[1].id]: true }))).pending;
  expect(again.calls).toMatchObject([{ input: { to: "Ann" } }]);
  expect(() => resumeLoop(again, all(pending, true))).toThrow("no pending call");
  expect((await agent(request, resumeLoop(again, all(again, true)))).text).toBe("Done.");
  expect(ran).toEqual(["look", "Bob", "Ann"]);
});

it.each([
  ["in a process", {}],
  ["with a store", { name: "bank", store: memoryConversationStore() }],
])("runs no tool twice, however often it is resumed %s", async (_where, options) => {
  const banks = [bank(options), bank(options), bank(options)];
  const { pending } = await banks[0].agent(request);
  const outcomes = await Promise.allSettled(
    banks.map(({ agent }) => agent(request, resumeLoop(pending, all(pending, true)))),
  );
  expect(outcomes.map(({ reason }) => reason?.code).sort()).toEqual(["already-resumed", "already-resumed", undefined]);
  expect(banks.flatMap(({ ran }) => ran).sort()).toEqual(["Ann", "Bob", "look"]);
});

it.each([
  [
    "what was shown",
    (pending) => ({ ...pending, calls: stored(pending.calls).map((each) => ({ ...each, input: {} })) }),
  ],
  ["what would run", (pending) => ({ ...pending, state: pending.state.replaceAll("Ann", "Eve") })],
  ["both", (pending) => JSON.parse(JSON.stringify(pending).replaceAll("Ann", "Eve"))],
  ["the expiry", (pending) => ({ ...pending, expiresAt: pending.expiresAt + 1 })],
  ["the end of the state", (pending) => ({ ...pending, state: pending.state.slice(0, -1) })],
])("refuses a loop in which %s was altered", async (_what, alter) => {
  const { pending } = await bank().agent(request);
  expect(() => resumeLoop(alter(pending), all(pending, true))).toThrow("altered");
});

it("takes no approval of one loop for another with the same calls, nor a loop that its store never saw", async () => {
  const { agent } = bank();
  const [{ pending }, { pending: other }] = [await agent(request), await agent(request)];
  expect(() => resumeLoop(other, all(pending, true))).toThrow("another loop");
  const guarded = bank({ name: "bank", store: memoryConversationStore() });
  await expect(guarded.agent(request, resumeLoop(pending, all(pending, true)))).rejects.toThrow("not in the store");
  expect(guarded.ran).toEqual([]);
});

it("refuses another user, an unclear decision, a newer format and a late one, and uses nothing up", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const { agent, ran } = bank({ maxWaitMs: 1000 });
  const { pending } = await agent(request, call);
  const resume = (given) => agent(request, resumeLoop(pending, all(pending, true), given));
  await expect(resume({ metadata: { user: "u2" } })).rejects.toMatchObject({ code: "wrong-user" });
  await expect(resume({ ...call, signal: AbortSignal.abort("gone") })).rejects.toBe("gone");
  expect(() => resumeLoop(pending, all(pending, "false"))).toThrow('"decisions" must give');
  expect(() => resumeLoop({ ...pending, version: 2 }, all(pending, true))).toThrow("format 2");
  vi.setSystemTime(pending.expiresAt);
  await expect(resume(call)).rejects.toMatchObject({ code: "expired" });
  vi.setSystemTime(pending.expiresAt - 1);
  await resume(call);
  expect(ran).toEqual(["look", "Ann", "Bob"]);
});

it("is one turn to a conversation above it", async () => {
  const chat = conversation();
  const agent = chat(bank().agent);
  const { pending } = await agent(request, call);
  await agent(request, resumeLoop(pending, all(pending, true), call));
  expect((await chat.history("c1")).map(({ content }) => content[0].text)).toEqual(["Pay Ann and Bob.", "Done."]);
});

it("resumes a version 1 sample", async () => {
  const sample = JSON.parse(readFileSync(new URL("../../test/pending-loop-v1.json", import.meta.url), "utf8"));
  vi.useFakeTimers({ toFake: ["Date"], now: sample.pending.expiresAt - 1 });
  const store = memoryConversationStore();
  store.open(...sample.record);
  const { agent, ran } = bank({ name: "bank", store });
  const done = await agent(request, resumeLoop(sample.pending, all(sample.pending, true), call));
  expect(done).toMatchObject({ text: "Done.", steps: 2, cost: 0.5 });
  expect([ran, done.messages[2].content]).toEqual([["Ann", "Bob"], "Seen."]);
});

it("waits beneath structured, and runs no tool again when the resumed loop's answer is sent back", async () => {
  const pay = { parameters: { type: "object" }, run: vi.fn(() => "Paid.") };
  const model = mock({ toolCalls: [{ name: "pay" }] }, "It is paid.", '{"paid":true}');
  const agent = structured({ type: "object" })(toolLoop({ tools: { pay }, approve: () => "wait" })(model));
  const error = await agent(request, call).catch((thrown) => thrown);
  expect([error.code, model.calls.length]).toEqual(["pending", 1]);
  const resuming = resumeLoop(stored(error.partial.pending), all(error.partial.pending, true), call);
  expect((await agent(request, resuming)).object).toEqual({ paid: true });
  await expect(agent(request, resuming)).rejects.toMatchObject({ code: "already-resumed" });
  expect(pay.run).toHaveBeenCalledOnce();
});
