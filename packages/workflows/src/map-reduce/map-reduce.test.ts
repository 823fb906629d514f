import { mock } from "@llayer/testing";
import { describe, expect, it } from "vitest";
import { mapReduce } from "../index.js";

const ask = (content) => ({ messages: [{ role: "user", content }] });
const options = { map: (piece) => ask(piece), reduce: (answers) => ask(answers.join("")) };
const split = (text) => text.split("|");

describe("mapReduce", () => {
  it("ends, with all the text in order, even where answers never shrink", async () => {
    const document = Array.from({ length: 40 }, (_, index) => `This is sentence ${index}.`).join(" ");
    const echo = mock(({ messages }) => messages[0].content);
    const reply = await mapReduce({ ...options, chunkTokens: 16 })(echo)(document);
    expect(reply.text).toBe(document);
    expect(reply.chunks).toBeGreaterThan(10);
    expect(reply.levels).toBeLessThanOrEqual(Math.ceil(Math.log2(reply.chunks)));
  }, 30_000);

  it("joins as many answers as fit", async () => {
    const model = mock("four");
    const reply = await mapReduce({ ...options, split, chunkTokens: 4 })(model)("x|".repeat(16));
    expect(reply).toMatchObject({ chunks: 16, levels: 2, calls: 21 });
  });

  it("aborts the other pieces at the first failure, and throws it", async () => {
    const error = new Error("down");
    const model = mock({ hang: true }, error);
    await expect(mapReduce({ ...options, split, concurrency: 2 })(model)("a|b|c|d")).rejects.toBe(error);
    expect(model.calls.map(({ call }) => call.signal.aborted)).toEqual([true, true]);
  });

  it("refuses an empty or oversized document, and a cut answer", async () => {
    const model = mock({ text: "half", finishReason: "length" });
    const run = mapReduce({ ...options, split, maxChunks: 2 })(model);
    await expect(run(" ")).rejects.toThrow("empty");
    await expect(run("a|b|c")).rejects.toThrow("3 pieces");
    expect(model.calls).toEqual([]);
    await expect(run("a")).rejects.toThrow("piece 1 is not whole (length)");
  });
});
