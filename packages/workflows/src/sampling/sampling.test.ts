import { cache } from "@llayer/cache";
import { LlmError } from "@llayer/core";
import { mock } from "@llayer/testing";
import { describe, expect, it, vi } from "vitest";
import { mapReduce, refine, treeSearch, vote } from "../index.js";

const ask = (content) => ({ messages: [{ role: "user", content }] });
const request = ask("6 x 7?");
const paid = (text, fields = {}) => ({ text, usage: { inputTokens: 3, outputTokens: 1 }, cost: 0.25, ...fields });
const last = ({ messages }) => messages.at(-1).content;

describe.each([
  ["vote", vote(), request],
  ["refine", refine(), request],
  ["treeSearch", treeSearch(), request],
  ["mapReduce", mapReduce({ map: ask, reduce: (all) => ask(all.join()), split: (text) => [...text] }), "abc"],
])("%s", (_name, workflow, input) => {
  it("streams only its answer, passes on metadata, and adds up every call", async () => {
    const model = mock(paid("Score: 5 or so"));
    const events = [];
    const reply = await workflow(model)(input, { metadata: { user: "u" }, onEvent: (each) => void events.push(each) });
    const calls = model.calls.length;
    const usage = { inputTokens: 3 * calls, outputTokens: calls };
    expect(calls).toBeGreaterThan(3);
    expect(reply).toMatchObject({ usage, cost: calls / 4 });
    expect(events).toEqual([
      { type: "text", text: reply.text },
      { type: "usage", usage },
    ]);
    expect(model.calls.every(({ call }) => call.metadata.user === "u")).toBe(true);
  });

  it("stops every call on abort", async () => {
    const model = mock({ hang: true });
    const stop = new AbortController();
    const running = workflow(model)(input, { signal: stop.signal });
    await vi.waitFor(() => expect(model.calls.length).toBeGreaterThan(0));
    stop.abort("enough");
    await expect(running).rejects.toBe("enough");
    expect(model.calls.every(({ call }) => call.signal.aborted)).toBe(true);
  });
});

describe("vote", () => {
  it("draws every sample past a warm cache and its flights", async () => {
    const model = mock(...["41", "42", "42.", "40", " 42", "41"].map((text) => ({ text, delayMs: 1 })));
    const cached = cache()(model);
    await cached(request);
    expect((await cached(request)).cached).toBe(true);
    expect(await vote()(cached)(request)).toMatchObject({ text: "42", answer: "42", agreement: 0.6 });
    expect(model.calls).toHaveLength(6);
  });

  it("counts failed and cut samples against agreement, and varies a seed", async () => {
    const model = mock(new Error("x"), { text: "4", finishReason: "length" }, "b", "a");
    const reply = await vote({ samples: 4 })(model)({ ...request, seed: 7 });
    expect(reply).toMatchObject({ answer: "b", agreement: 0.25, votes: [{ answer: "b" }, { answer: "a" }] });
    expect(model.calls.map((each) => each.request.seed)).toEqual([7, 8, 9, 10]);
  });

  it("fails where no sample votes", async () => {
    const error = new LlmError("auth", "No key.");
    await expect(vote()(mock(error))(request)).rejects.toBe(error);
    await expect(vote({ answer() {} })(mock("a"))(request)).rejects.toMatchObject({ kind: "invalid-output" });
  });
});

describe("refine", () => {
  it("revises with the critique until the critic approves", async () => {
    const model = mock("41", "42");
    const critic = mock("Not approved: off by one.", "**APPROVED**");
    const reply = await refine({ critic })(model)({ ...request, model: "writer", responseFormat: { type: "json" } });
    expect(reply).toMatchObject({ text: "42", accepted: true, revisions: 1 });
    expect(last(model.calls[1].request)).toContain("off by one");
    expect(Object.keys(critic.calls[0].request)).toEqual(["messages"]);
  });

  it("stops at its bound, and no revision comes from the cache", async () => {
    const model = mock("41");
    const reply = await refine({ maxRevisions: 3, check: () => "Wrong." })(cache()(model))(request);
    expect(reply).toMatchObject({ accepted: false, revisions: 3 });
    expect(model.calls).toHaveLength(4);
  });

  it("keeps a whole draft over a cut revision, and takes silence for no approval", async () => {
    const cut = mock("41", "Wrong.", { text: "4", finishReason: "length" });
    expect(await refine()(cut)(request)).toMatchObject({ text: "41", accepted: false, revisions: 0 });
    expect(await refine()(mock("41", ""))(request)).toMatchObject({ text: "41", accepted: false });
  });
});

describe("treeSearch", () => {
  const score = (thoughts) => ({ a: 0.6, b: 0.5, "b,f": 1 })[thoughts.join()] ?? 0;

  it("finds, past the cache, a path that a beam of one misses", async () => {
    const search = (beam) =>
      treeSearch({ beam, branches: 2, score, concurrency: 1 })(cache()(mock(..."abcdefg")))(request);
    expect(await search(2)).toMatchObject({ thoughts: ["b", "f"], stopReason: "solved", text: "g", calls: 7 });
    expect(await search(1)).toMatchObject({ thoughts: ["a"], stopReason: "dead-end" });
  });

  it.each([3, 4, 7, 8, 20])("makes at most %i calls", async (maxCalls) => {
    let step = 0;
    const model = mock((each) => (last(each).startsWith("Rate") ? "Score: 5" : `step ${step++}`));
    const reply = await treeSearch({ maxCalls, maxDepth: 100 })(model)(request);
    expect(reply).toMatchObject({ stopReason: "max-calls", calls: model.calls.length });
    expect([maxCalls - 1, maxCalls]).toContain(reply.calls);
  });

  it.each([
    ["Step 1 is fine. **Score:** 7/10", 0.7],
    ["8", 0.8],
    ["Score: 85", 0],
    ["Step 10 is unclear", 0],
  ])("reads the rating %j", async (text, expected) => {
    const reply = await treeSearch({ maxDepth: 1, judge: mock(text) })(mock("a"))(request);
    expect(reply.score).toBe(expected);
  });
});
