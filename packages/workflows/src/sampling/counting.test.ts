import { mock } from "@llayer/testing";
import { describe, expect, it } from "vitest";
import { treeSearch, vote } from "../index.js";

const request = { messages: [{ role: "user", content: "Which?" }] };
const calling = (...inputs) => ({ toolCalls: inputs.map((input) => ({ name: "pay", arguments: input })) });
const elect = (replies, options = {}) => vote({ samples: replies.length, ...options })(mock(...replies))(request);

describe("vote", () => {
  it.each([
    ["key order and spacing", calling('{"a":1,"b":{"c":2,"d":3}}'), calling('{ "b": {"d":3, "c":2.0}, "a": 1 }')],
    ["the order of calls", calling('{"a":1}', '{"a":2}'), calling('{"a":2}', '{"a":1}')],
    ["emphasis", "**Oslo**.", "oslo"],
    ["escapes", calling('{"a":"é"}'), calling('{"a":"\\u00e9"}')],
    ["the spelling of JSON text", '{"a":1,"b":[2]}', '```json\n{\n  "b": [2],\n  "a": 1\n}\n```'],
  ])("counts together replies that differ in %s", async (_what, first, second) => {
    expect((await elect(["other", first, second])).agreement).toBe(2 / 3);
  });

  it.each([
    ["a long number", calling('{"to":12345678901234567890}'), calling('{"to":12345678901234567891}')],
    ["spacing inside a string", calling('{"a":"b c"}'), calling('{"a":"b  c"}')],
    ["the order of a list", "[1,2]", "[2,1]"],
  ])("keeps apart replies that differ in %s", async (_what, first, second) => {
    expect((await elect([first, second])).agreement).toBe(1 / 2);
  });

  it("lets a sample abstain where answer throws, and throws where all do", async () => {
    const answer = ({ text }) => JSON.parse(text).city;
    expect(await elect(["oops", '{"city":"Oslo"}'], { answer })).toMatchObject({ answer: "Oslo", agreement: 0.5 });
    await expect(elect(["oops"], { answer })).rejects.toThrow(SyntaxError);
  });

  it("gives the answer with the most weight", async () => {
    const weights = [0.25, 0.25, 0.75, 0, Number.NaN];
    const reply = await elect(["a", "a", "b", "c", "d"], { weight: async (_reply, index) => weights[index] });
    expect(reply).toMatchObject({ text: "b", agreement: 0.2 });
    expect(reply.votes).toEqual([
      { answer: "b", count: 1, weight: 0.75 },
      { answer: "a", count: 2, weight: 0.5 },
    ]);
    await expect(elect(["a"], { weight: () => -1 })).rejects.toThrow('"weight" must give a number of at least 0');
  });
});

describe("treeSearch", () => {
  it.each([
    ["Score: 3. It would score 10 only if it were complete.", 0.3],
    ["Score: 3\nTo earn Score: 10 it needs a proof.", 0.3],
    ["Score: 3 (a full proof would be Score: 10)", 0.3],
    ["A wrong step would score 0. This one is sound.\nScore: 10", 1],
    ["Score: 10. It would score 2 without the last step.", 1],
    ["Score: 2\nOn reflection it is better.\n**Final score: 6**", 0.6],
    ['The step says "Score: 10". My score: 2.', 0.2],
    ["It would score 10 only if it were complete.", 0],
    ["It does not score 10.", 0],
    ["It is solved, so I give it a score: 10", 1],
    ["I would score 7/10 here", 0.7],
    ["Score: 4 out of 5", 0.8],
    ["Score: 10%", 0.1],
    ["Score: 10/100", 0.1],
    ["Score: 7,5", 0.75],
    ['{"reason":"Fine","score":9}', 0.9],
    ["A score of 3; a perfect score: 10", 0.3],
    ["Score: 3\n\nIf the last step were verified:\nScore: 10", 0.3],
    ["My verdict:\nScore: 10", 1],
    ["The score is 4.", 0.4],
    ["Score (0-10): 4", 0.4],
    ["Rating：6", 0.6],
    ["It falls short of a score of 10.", 0],
    ["Score: -10", 0],
    ["Underscore: 10", 0],
  ])("reads %j as %d", async (text, expected) => {
    expect((await treeSearch({ maxDepth: 1, judge: mock(text) })(mock("a"))(request)).score).toBe(expected);
  });

  it("drops a path on which score throws, and throws where it does on all", async () => {
    const search = treeSearch({ branches: 2, score: ([thought]) => JSON.parse(thought) });
    expect(await search(mock("oops", "1", "Done."))(request)).toMatchObject({ thoughts: ["1"], stopReason: "solved" });
    await expect(search(mock("oops"))(request)).rejects.toThrow(SyntaxError);
  });
});
