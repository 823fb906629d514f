import { expect, it } from "vitest";
import { z } from "zod";
import { contains, evaluate, exact, fieldAccuracy, pattern, precisionRecall, schema, similarity } from "../index.js";

const directions = { east: [1, 0], west: [-1, 0], near: [4, 3] };
const embed = async ({ input }) => ({ vectors: input.map((text) => directions[text]), model: "m", provider: "p" });
const globalPattern = pattern(/^\d+$/g);

it.each([
  [exact(), " cafe\u0301\n", "café", 1],
  [exact(), "Yes", "yes", 0],
  [exact({ ignoreCase: true }), "Yes", "yes", 1],
  [exact(), "7", "007", 0],
  [exact(), '{"b":1.1,"a":[true]}', { a: [true], b: "1.10" }, 1],
  [exact(), '{"a":1,"b":2}', { a: 1 }, 0],
  [exact(), "yes", undefined, undefined],
  [contains(), "red and blue", ["red", "green"], 0.5],
  [contains(), "anything", " ", undefined],
  [globalPattern, "12", undefined, 1],
  [globalPattern, "13", undefined, 1],
  [pattern(), "abc", "^b", 0],
  [schema(z.object({ age: z.number() })), 'Here: {"age": 3}', undefined, 1],
  [schema({ type: "object", required: ["age"] }), "{}", undefined, 0],
  [schema({ type: "object" }), "Sorry.", undefined, 0],
  [fieldAccuracy(), '{"a":1,"b":{"c":"x","d":7},"more":1}', '{"a":1,"b":{"c":"x","d":"007"},"e":null}', 0.5],
  [fieldAccuracy(), "Sorry.", { a: 1 }, 0],
  [fieldAccuracy(), "{}", "plain", undefined],
  [similarity({ embed }), "near", "east", 0.8],
  [similarity({ embed }), "west", "east", 0],
  [similarity({ embed, threshold: 0.9 }), "near", "east", 0],
])("gives the right score, or none where it cannot tell (%#)", async (scorer, output, expected, score) => {
  const run = await evaluate({ cases: [{ id: "1", expected }], task: () => output, scorers: { scorer } });
  expect(run.scores.scorer.mean).toBe(score);
});

it("counts precision and recall, with stray outputs in a column of their own", async () => {
  const pairs = [
    ["bug", "bug"],
    ["bug", "sale"],
    ["bug", "Unsure."],
    ["sale", "sale"],
  ];
  const cases = pairs.map(([expected, input], index) => ({ id: `${index}`, input, expected }));
  const report = precisionRecall(await evaluate({ cases, task: ({ input }) => input, scorers: {} }));
  expect(report).toMatchObject({
    matrix: [
      [1, 1, 1],
      [0, 1, 0],
    ],
    accuracy: 0.5,
    macro: { precision: 0.75 },
  });
  expect(report.labels).toEqual([
    { label: "bug", support: 3, precision: 1, recall: 1 / 3, f1: 0.5 },
    { label: "sale", support: 1, precision: 0.5, recall: 1, f1: 2 / 3 },
  ]);
});
