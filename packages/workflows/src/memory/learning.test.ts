import { completion } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import { canned } from "@llayer/router";
import { checkStore, mock } from "@llayer/testing";
import { describe, expect, it, vi } from "vitest";
import { asTool, longTermMemory, memoryFactStore, resumeLoop, toolLoop } from "../index.js";

const embed = async (text) => [1, Number(text.includes("Lives"))];
const call = { metadata: { user: "u1" } };
const said = (content) => [{ role: "user", content }];
const texts = async (memory) => (await memory.list(call)).map(({ text }) => text);
const dataOf = ({ messages }, tag) =>
  JSON.parse(new RegExp(`<${tag}>(.*)</${tag}>`).exec(textOf(messages.at(-1).content))?.[1] ?? "null");

/** Takes each user message for a fact, and any two homes for a conflict. */
const reader = () =>
  mock((request) => {
    const conversation = dataOf(request, "conversation");
    const facts = conversation?.filter(({ role }) => role === "user").map(({ text }) => text);
    const homes = dataOf(request, "facts")?.filter(({ fact }) => fact.startsWith("Lives")) ?? [];
    const pairs = homes.slice(1).map(({ number }) => ({ first: number, second: homes[0].number }));
    return { text: JSON.stringify(facts ? { facts } : { pairs }), cost: 0.25 };
  });

function gated(work) {
  let open: () => void;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  const held = vi.fn(async (...args) => opened.then(() => work(...args)));
  return { held, open, reached: () => vi.waitFor(() => expect(held).toHaveBeenCalled()) };
}

it("has a store in memory that keeps its contract, which a careless store does not", async () => {
  await checkStore({ facts: memoryFactStore() });
  const facts = { ...memoryFactStore(), open: (_name, _owner, fresh) => fresh, swap: () => "done" };
  await expect(checkStore({ facts })).rejects.toThrow("a write that began before clear");
}, 30_000);

describe("learn", () => {
  it("draws dated facts from what was said, and replaces one that a later fact contradicts", async () => {
    const model = reader();
    const memory = longTermMemory({ embed, model, maxFacts: 2 });
    const others = [
      { role: "system", content: "Secret." },
      { role: "tool", toolCallId: "1", content: "Lives on Mars." },
    ];
    await memory.learn([...said("Lives in Paris."), ...others, ...said("Likes tea.")], call, { at: Date.UTC(2020, 0) });
    expect(JSON.stringify(model.calls[0].request)).not.toMatch(/Secret|Mars/);
    expect(model.calls[0].request.messages.at(-1).content).toContain("2020-01-01");

    expect(await memory.learn(said("Lives in Rome."), call, { at: Date.UTC(2024, 0) })).toMatchObject({
      added: [{ text: "Lives in Rome." }],
      replaced: [{ text: "Lives in Paris." }],
      cost: 0.5,
    });
    const assistant = mock();
    await memory(assistant)({ messages: said("Lives?") }, call);
    expect(dataOf(assistant.calls[0].request, "facts")).toEqual([
      { date: "2024-01-01", fact: "Lives in Rome." },
      { date: "2020-01-01", fact: "Likes tea." },
    ]);
  });

  it("keeps the later fact when an older conversation is read afterwards", async () => {
    const memory = longTermMemory({ embed, model: reader() });
    const { createdAt } = await memory.remember("Lives in Rome.", call);
    for (const text of ["Lives in Paris.", "Lives in Rome."]) {
      expect(await memory.learn(said(text), call, { at: 0 })).toMatchObject({ added: [], replaced: [] });
    }
    expect(await memory.list(call)).toMatchObject([{ text: "Lives in Rome.", createdAt }]);
  });

  it("leaves one of the contradicting facts that come at once, and finds one among hundreds", async () => {
    const memory = longTermMemory({ embed, model: reader(), name: "m", store: memoryFactStore() });
    await Promise.all(["Paris", "Oslo", "Rome"].map((city) => memory.remember(`Lives in ${city}.`, call)));
    expect(await texts(memory)).toEqual(["Lives in Rome."]);
    for (let n = 0; n < 200; n += 50)
      await memory.learn(
        Array.from({ length: 50 }, (_, i) => said(`Fact ${n + i}`)[0]),
        call,
      );
    expect((await memory.learn(said("Lives in Bern."), call)).replaced).toMatchObject([{ text: "Lives in Rome." }]);
  });

  it.each([
    ["is canned", canned('{"facts":["Lives in Rome."],"pairs":[]}')],
    ["is cut", mock({ text: '{"facts":["Lives in Ro', finishReason: "length" })],
    ["names a fact that it was not shown", mock('{"facts":["Lives in Rome."]}', '{"pairs":[{"first":2,"second":9}]}')],
  ])("changes nothing where the model's reply %s", async (_what, model) => {
    const shared = { embed, name: "m", store: memoryFactStore() };
    await longTermMemory(shared).remember("Lives in Paris.", call);
    const memory = longTermMemory({ ...shared, model });
    await expect(memory.learn(said("I moved."), call)).rejects.toMatchObject({ kind: "invalid-output" });
    expect(await texts(memory)).toEqual(["Lives in Paris."]);
  });

  it("refuses without a model, and past its limits", async () => {
    await expect(longTermMemory({ embed }).learn(said("Hi"), call)).rejects.toThrow('needs the option "model"');
    const memory = longTermMemory({ embed, model: reader(), maxFacts: 1 });
    await expect(memory.learn(said("x".repeat(200_001)), call)).rejects.toThrow("at most 200000");
    await expect(memory.learn([...said("a"), ...said("b")], call)).rejects.toMatchObject({ code: "max-facts" });
    expect(await texts(memory)).toEqual([]);
  });
});

describe("autoLearn", () => {
  it("learns from the user's latest message, and not from a sub-agent's task", async () => {
    const memory = longTermMemory({ embed, model: reader(), autoLearn: true });
    const helper = asTool(memory(mock("Helped.")), { description: "Helps." });
    const model = mock({ toolCalls: [{ name: "helper", arguments: { task: "Lives on Mars." } }] }, "Noted.");
    const messages = [...said("Likes tea."), { role: "assistant", content: "And?" }, ...said("Lives in Rome.")];
    await memory(toolLoop({ tools: { helper } })(model))({ messages }, call);
    expect(await texts(memory)).toEqual(["Lives in Rome."]);
  });

  it("does not learn a request again when its loop is resumed", async () => {
    const memory = longTermMemory({ embed, model: reader(), autoLearn: true });
    const tools = { pay: { parameters: { type: "object" }, run: () => "Paid." } };
    const agent = memory(toolLoop({ tools, approve: () => "wait" })(mock({ toolCalls: [{ name: "pay" }] }, "Done.")));
    const request = { messages: said("Lives in Rome.") };
    const { pending } = await agent(request, call);
    expect(await memory.erase(call)).toBe(1);
    await agent(request, resumeLoop(pending, { [pending.calls[0].id]: true }, call));
    expect(await texts(memory)).toEqual([]);
  });

  it("gives the reply although learning fails", async () => {
    const memory = longTermMemory({ embed, model: mock(new Error("Down.")), autoLearn: true });
    const onNote = vi.fn();
    expect((await memory(mock("Hi."))({ messages: said("Hello.") }, { ...call, onNote })).text).toBe("Hi.");
    expect(onNote).toHaveBeenCalledWith(expect.objectContaining({ type: "learn-failed" }));
  });
});

describe("erase", () => {
  it.each(["embed", "model", "put"])(
    "is complete while %s is in flight, and the user can start afresh",
    async (slow) => {
      const store = memoryFactStore();
      const parts = { embed, model: reader(), put: store.put };
      const { held, open, reached } = gated(parts[slow]);
      const { put, ...options } = { ...parts, [slow]: held };
      const shared = { name: "m", store: { ...store, put } };
      const memory = longTermMemory({ ...options, ...shared });
      const working = Promise.all([memory.learn(said("Likes tea."), call), memory.remember("Lives in Paris.", call)]);
      await reached();
      await longTermMemory({ embed, ...shared }).erase(call);
      open();
      await working;
      expect(await texts(memory)).toEqual([]);
      await memory.remember("Likes tea.", call);
      expect(await texts(memory)).toEqual(["Likes tea."]);
    },
  );

  it("stops what a turn that began before it would keep, and no other user's", async () => {
    const memory = longTermMemory({ embed, model: reader(), autoLearn: true });
    const keep = { parameters: { type: "object" }, run: (_input, context) => memory.remember("Likes tea.", context) };
    const { held, open, reached } = gated(async ({ messages }) =>
      completion(messages.length > 1 ? "Noted." : [{ type: "tool-call", id: "1", name: "keep", arguments: "{}" }]),
    );
    const other = { metadata: { user: "u2" } };
    const turns = [call, other].map((each) =>
      memory(toolLoop({ tools: { keep } })(held))({ messages: said("Lives here.") }, each),
    );
    await reached();
    await memory.erase(call);
    open();
    await Promise.all(turns);
    expect([await memory.list(call), (await memory.list(other)).length]).toEqual([[], 2]);
  });

  it.each([
    ["erase", (memory) => memory.erase(call)],
    ["forget", (memory, id) => memory.forget(id, call)],
  ])("and forget keep a fact from a recall or a remember that is embedding (%s)", async (_name, remove) => {
    const shared = { name: "m", store: memoryFactStore() };
    const { id } = await longTermMemory({ embed, ...shared }).remember("Likes tea.", call);
    const { held, open } = gated(embed);
    const memory = longTermMemory({ embed: held, ...shared });
    const working = Promise.all([memory.recall("tea", call), memory.remember("Likes tea.", call)]);
    await vi.waitFor(() => expect(held).toHaveBeenCalledTimes(2));
    await remove(memory, id);
    open();
    expect([(await working)[0], await texts(memory)]).toEqual([[], []]);
  });
});
