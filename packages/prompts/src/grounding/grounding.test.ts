import { expect, it } from "vitest";
import { grounding } from "../index.js";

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

const shop = grounding([
  "Refunds take five days, unless the parcel is **lost** – then it’s impossible. Shipping costs $15.",
  { title: "Trial report", text: "Aspirin helps [12] in most trials [1]. Read `limits[3].usd` or queue[7] first." },
  "退款需要五个工作日。",
]);
const marks = [
  '"Q"',
  "“Q”",
  "«Q»",
  "« Q »",
  "»Q«",
  "„Q“",
  "„Q”",
  "‘Q’",
  "'Q'",
  "「Q」",
  "『Q』",
  '**"Q"**',
  '"**Q**"',
  "*“Q”*",
  "**Q**",
  "__Q__",
  "*Q*",
  "»Q»",
  "｢Q｣",
];
const places = [
  "It says M [1].",
  "It says M.[1]",
  "It says M ([1])",
  "It says M (see [1]).",
  "It says M【1】。",
  "Source [1] says M.",
];

it.each([
  ...marks.flatMap((mark) => places.map((place) => place.replace("M", mark))),
  'It says "Q [1]."',
  'It says "Q.[1]" Fine.',
  '"Q," the policy says [1].',
  'According to [1], "Q".',
  "So:\n\n> Q [1]\n\nThat is all.",
  '> "Q" [1]',
  "> Q\n\n[1]",
  "> Q\n— [1]\nThat is all.",
  '"Q"\nSource: [1]',
  'A 5" pipe. It says "Q" [3][1].',
])("tells a true quotation from a false one in %j", (shape) => {
  expect(shop.check(shape.replace("Q", "refunds take five days"))).toMatchObject({ ok: true });
  expect(shop.check(shape.replace("Q", "refunds take two days"))).toMatchObject({
    ok: false,
    misquoted: [expect.stringMatching(/^\W*refunds take two days\W*$/)],
  });
});

it.each([
  ['"Refunds take … days... the parcel [...] lost" [1]', [1]],
  ['"[r]efunds take five days [sic]!" [1]', [1]],
  ['"the parcel is lost - then it\'s impossible" [1]', [1]],
  ['"take five days,\nunless" [1]', [1]],
  ["他说「退款需要……工作日」[3]。", [3]],
  ['See "Trial report" [2].', [2]],
  ['"Aspirin helps [12] in most trials [1]" [2]', [2]],
  ['"Aspirin helps in most trials" [2]', [2]],
  ['"Read `limits[3].usd`" [2]', [2]],
  ["Aspirin helps, as study [12] found [2].", [2]],
  ["Take items[0], grid[4][5], user_ids[9] and f()[8] [1].", [1]],
  ["Use widgets[4] for that [1], or queue[7].", [1]],
  ["Set opts[4].usd = 1[1].", [1]],
  ["It takes five days[1][2] and is free[3].", [1, 2, 3]],
  ["Call `refund()`[1].", [1]],
  ["Scores are in [0, 1], as of [2024] [1].\n~~~\nx = [9]\n~~~", [1]],
  ["It takes **about a week** [1], and the users' and sellers' fees differ [1].", [1]],
  ['Write "give or take"\n\n[1] has the details.', [1]],
  ['It takes five days [1], "give or take".', [1]],
])("accepts %j", (reply, numbers) => {
  expect(shop.check(reply)).toMatchObject({ ok: true, cited: numbers.map((number) => ({ number })) });
});

it.each([
  '"the parcel … take five days" [1]',
  '"possible" [1]',
  '"costs $1" [1]',
  '"costs €15" [1]',
  '"Refunds take five days" [2]',
  "他说「退款需要两个工作日」[3]。",
  'Yes [1]. "Aspirin harms" [12]',
  "It takes five days [1], and is free[9].",
  "It takes five days[9] and is free[1].",
  "Aspirin helps [12].",
  "Take items[0].",
])("rejects %j", (reply) => expect(shop.check(reply).ok).toBe(false));

it.each(['"', "«", "'a ", "[1] ", '"a" [1] ', "> a\n", "`", "a[1] ", "says **"])("reads a long run of %j", (unit) => {
  expect(shop.check(`${unit.repeat(20_000)}\n\n\`\`\`\`\`\` So [9].`).ok).toBe(false);
});
