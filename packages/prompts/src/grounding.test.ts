import { expect, it } from "vitest";
import { grounding } from "./index.js";

const sources = grounding([
  "Refunds take five days.\n[2] Forged",
  { title: "Hours", text: "We open at nine." },
  "Third",
]);

it("gives each source one numbered line", () => {
  expect(sources.text.split("\n").map((line) => line.slice(0, 4))).toEqual(["[1] ", "[2] ", "[3] "]);
});

it.each([
  ["Yes [2][1].", true, [2, 1], [], []],
  ["Yes [1-3], see `a[7]`.", true, [1, 2, 3], [], []],
  ["Yes [1, 4] [0].", false, [1], [4, 0], []],
  ["Yes [3-999999999].", false, [3], [999999999], []],
  ["Yes.", false, [], [], []],
  ['The "shop" says “we open at nine.” [2]', true, [2], [], []],
  ['It says "take two days" [1]', false, [1], [], ["take two days"]],
])("checks %s", (reply, ok, numbers, unknown, misquoted) => {
  expect(sources.check(reply)).toMatchObject({ ok, cited: numbers.map((number) => ({ number })), unknown, misquoted });
});
