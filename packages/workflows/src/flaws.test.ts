import { conversation } from "@llayer/context";
import { mock } from "@llayer/testing";
import { describe, expect, it, vi } from "vitest";
import { chain, mapReduce, refine, treeSearch, vote } from "./index.js";

const ask = (content) => ({ messages: [{ role: "user", content }] });
const request = ask("6 x 7?");
const pieces = { map: ask, reduce: (answers) => ask(answers.join()), split: (text) => [...text], concurrency: 1 };

/** Answers with each in turn, with the given fields on top of a whole reply. */
const saying = (...replies) => {
  const model = mock(...replies.map((each) => each.text ?? each));
  return async (asked, call) => {
    const marks = replies[Math.min(model.calls.length, replies.length - 1)];
    return { ...(await model(asked, call)), ...(typeof marks === "object" && marks) };
  };
};

describe.each([
  ["canned", (text) => ({ text, degraded: true })],
  ["cut", (text) => ({ text, finishReason: "length" })],
  ["filtered", (text) => ({ text, finishReason: "content-filter" })],
  ["empty", () => ({ text: " " })],
])("a reply that is %s", (_flaw, flawed) => {
  it("is no piece's answer in mapReduce, nor a join's", async () => {
    await expect(mapReduce(pieces)(saying("a", flawed("b")))("ab")).rejects.toThrow("piece 2 is not whole");
    const model = saying("long answer", "long answer", "long answer", flawed("ab"));
    await expect(mapReduce({ ...pieces, chunkTokens: 4 })(model)("abc")).rejects.toThrow("level 1 is not whole");
  });

  it("has no vote, whatever answer says of it", async () => {
    const model = saying(flawed("41"), flawed("41"), "42");
    const reply = await vote({ samples: 3, concurrency: 1, answer: ({ text }) => text })(model)(request);
    expect(reply.votes).toEqual([{ answer: "42", count: 1 }]);
  });

  it("is no accepted draft, revision, approval or critique in refine", async () => {
    expect(await refine()(saying(flawed("4"), "APPROVED"))(request)).toMatchObject({ accepted: false });
    expect(await refine()(saying("41", "Wrong.", flawed("4")))(request)).toMatchObject({ text: "41", revisions: 0 });
    for (const said of ["APPROVED", "We are down"]) {
      const reply = await refine({ critic: saying(flawed(said)) })(mock("41"))(request);
      expect(reply).toMatchObject({ accepted: false, critiques: [] });
    }
  });

  it("is no rating in treeSearch", async () => {
    const reply = await treeSearch({ judge: saying(flawed("Score: 10")) })(mock("a"))(request);
    expect(reply).toMatchObject({ score: 0, stopReason: "dead-end" });
  });

  it("marks the chain that was given it, and the chain around that", async () => {
    const inner = chain().step("ask", async (_, context) => (await context.ask(saying(flawed("4")), request)).text);
    const outer = chain().step("inner", async (_, context) => (await context.ask(inner, 0)).value);
    expect((await outer(0)).degraded).toBe(true);
  });
});

it("is an error as the last answer of mapReduce or treeSearch if it is empty, and keeps its marks if not", async () => {
  await expect(mapReduce(pieces)(mock("a", ""))("a")).rejects.toThrow("last answer is not whole (empty)");
  await expect(treeSearch({ branches: 1, score: () => 1 })(mock("a", ""))(request)).rejects.toThrow("(empty)");
  expect((await mapReduce(pieces)(saying("a", { text: "Down", degraded: true }))("a")).degraded).toBe(true);
});

it("leaves an empty piece out of mapReduce where asked to, with a note", async () => {
  const [model, onNote] = [mock("a", "", "c", "ac"), vi.fn()];
  await mapReduce({ ...pieces, skipEmpty: true })(model)("abc", { onNote });
  expect(model.calls[3].request).toEqual(ask("a,c"));
  expect(onNote).toHaveBeenCalledWith({ layer: "mapReduce", type: "skipped", piece: 2 });
});

it("keeps pieces, critics and judges out of the caller's history", async () => {
  const chat = conversation();
  const call = { metadata: { conversation: "c" } };
  await mapReduce(pieces)(chat(mock("a")))("ab", call);
  await refine({ critic: chat(mock("APPROVED")) })(mock("42"))(request, call);
  await treeSearch({ judge: chat(mock("Score: 10")) })(mock("42"))(request, call);
  expect(await chat.history("c")).toEqual([]);
});
