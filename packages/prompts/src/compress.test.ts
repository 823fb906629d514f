import { completion, estimateTokens } from "@llayer/core";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { compress } from "./index.js";

const manual = "The shop is old. The shop is old. The door is red. The refund takes 5.5 days. The end is near.";

it("keeps what bears on the query, in order, with no repeats", async () => {
  expect((await compress(manual, { maxTokens: 17, query: "the refund" })).text).toBe(
    "The shop is old. The door is red. The refund takes 5.5 days.",
  );
  expect((await compress("店很旧。门是红的。退款要五天。", { maxTokens: 6, query: "退款" })).text).toBe("退款要五天。");
  await expect(compress(manual, { maxTokens: 1 })).rejects.toThrow(/no sentence fits/);
});

it("never exceeds the allowance or splits a character", async () => {
  const texts = fc.array(fc.string({ unit: "grapheme", maxLength: 300, size: "max" }), { maxLength: 8 });
  const fits = fc.asyncProperty(texts, fc.integer({ min: 2, max: 900 }), async (lines, maxTokens) => {
    const { text } = await compress(`Hi.\n${lines.join(" ")}`, { maxTokens });
    expect(estimateTokens(text)).toBeLessThanOrEqual(maxTokens);
    expect(text).not.toMatch(/\p{Cs}/u);
  });
  await fc.assert(fits, { seed: 1, numRuns: 25 });
});

it("summarises with the caller's signal and metadata, and trims a long summary", async () => {
  const complete = vi.fn(async () => completion("Old shop. Refunds take a good many days.", { cost: 2 }));
  const call = { signal: new AbortController().signal, metadata: { user: "u" } };
  expect(await compress(manual, { maxTokens: 4, complete }, { ...call, onEvent() {} })).toMatchObject({
    text: "Old shop.",
    cost: 2,
  });
  expect(complete).toHaveBeenCalledExactlyOnceWith(expect.anything(), call);
});
