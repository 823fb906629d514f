import { expect, it } from "vitest";
import { totalsOf } from "./totals.js";

const first = { usage: { inputTokens: 10, outputTokens: 2, cacheReadTokens: 4 }, cost: 0.5 };

it("adds every count, and one estimate makes the total an estimate", () => {
  const second = { usage: { inputTokens: 1, outputTokens: 3, reasoningTokens: 2, estimated: true }, cost: 0.25 };
  expect(totalsOf([first, second])).toStrictEqual({
    usage: { inputTokens: 11, outputTokens: 5, cacheReadTokens: 4, reasoningTokens: 2, estimated: true },
    cost: 0.75,
  });
});

it("leaves a total unknown when any part is, even spread over a completion", () => {
  expect({ ...first, ...totalsOf([{}, first]) }).toEqual({});
  expect(totalsOf([first, { cost: 0 }])).toEqual({ cost: 0.5 });
});
