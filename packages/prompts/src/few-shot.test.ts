import { expect, it, vi } from "vitest";
import { fewShot } from "./index.js";

const examples = [
  { input: "1,0", output: "a" },
  { input: "1,1", output: "b".repeat(400) },
  { input: "0,1", output: "c" },
  { input: "-1,0", output: "d" },
];
const embed = async (text, call) => {
  await Promise.resolve();
  call.signal?.throwIfAborted();
  return text.split(",").map(Number);
};

it("takes fixed examples in order, as turns", async () => {
  expect(await fewShot({ examples, maxExamples: 1 })()).toEqual([
    { role: "user", content: "1,0" },
    { role: "assistant", content: "a" },
  ]);
});

it("takes the closest that fit, closest last, and embeds each example once", async () => {
  const spy = vi.fn(embed);
  const choose = fewShot({ examples, embed: spy, maxTokens: 4 });
  const call = { metadata: { user: "u" } };
  const [chosen] = await Promise.all([choose("9,1", call), choose("1,9", call)]);
  expect(chosen.map((each) => each.content)).toEqual(["0,1", "c", "1,0", "a"]);
  expect(spy.mock.calls.map(([, given]) => given)).toEqual(Array(6).fill(call));
});

it("does not let one caller's abort fail another", async () => {
  const leaving = new AbortController();
  const choose = fewShot({
    examples,
    embed(text, call) {
      if (text === "1,0") leaving.abort();
      return embed(text, call);
    },
  });
  const outcomes = await Promise.allSettled([choose("2,1", { signal: leaving.signal }), choose("2,1")]);
  expect(outcomes.map((each) => each.status)).toEqual(["rejected", "fulfilled"]);
});
