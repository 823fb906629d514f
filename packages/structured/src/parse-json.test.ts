import fc from "fast-check";
import { expect, it } from "vitest";
import { parseJson } from "./index.js";
import { partialReader } from "./partial-json.js";

const fence = "```";
const seeded = { seed: 5, numRuns: 300 };
const objects = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 }), { minKeys: 1 }).map((o) => JSON.stringify(o));

function codeOf(text: string) {
  try {
    parseJson(text);
    return "parsed";
  } catch (error) {
    expect(error).toMatchObject({ kind: "invalid-output" });
    return (error as { code: string }).code;
  }
}

const wrappers = [
  (json: string) => `\uFEFF${json}\r\n`,
  (json: string) => `${fence}json\r\n${fence}json\r\n${json}\r\n${fence}\r\n${fence}`,
  (json: string) => `Fill {name} for [0, 10) as in [1], it's { easy: ${fence}\n${json}\n${fence} Bye }`,
  (json: string) => `For [0, 10) it is ${json}, but not for (10, 20].`,
  (json: string) => `Use {x} and }. The answer is ${json}, see [2].`,
  (json: string) => `<think>Perhaps {"draft": "a very long one", </think>${json}`,
  (json: string) => `Perhaps {"draft": 1 or so</think>\n${json}`,
];

it("finds any object in any wrapping, and repairs it without touching its strings", () => {
  fc.assert(
    fc.property(objects, fc.constantFrom(...wrappers), (json, wrap) => {
      expect(parseJson(wrap(json))).toEqual(JSON.parse(json));
      expect(parseJson(wrap(`${json.slice(0, -1)},}`))).toEqual(JSON.parse(json));
    }),
    seeded,
  );
});

it("never makes a value of a cut-off object", () => {
  fc.assert(
    fc.property(objects, fc.nat(), fc.constantFrom("", "Sure: ", `${fence}json\n`), (json, at, lead) => {
      expect(codeOf(lead + json.slice(0, 1 + (at % (json.length - 1))))).toBe("truncated");
    }),
    seeded,
  );
});

it("meets noise with a value or its own error", () => {
  const piece = fc.constantFrom(..."{}[]\"':,\\/*\n 1a“”", fence, "<think>", "</think>", "true", '"k":');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      expect(["parsed", "no-json", "malformed", "truncated"]).toContain(codeOf(pieces.join("")));
      pieces.forEach(partialReader());
    }),
    { ...seeded, numRuns: 2_000 },
  );
});

it.each([
  ["{a: 'it\\'s', /* c */ b: True, // d\n c: None\n \"d\": [1,],}", { a: "it's", b: true, c: null, d: [1] }],
  ['{“a”: "two\nlines \\d"}', { a: "two\nlines \\d" }],
  ["The primes are: [2, 3]", [2, 3]],
  [`${fence}json\n42\n${fence}`, 42],
  ['"a {\\"b\\": 1}"', 'a {"b": 1}'],
])("reads %j", (text, value) => expect(parseJson(text)).toEqual(value));

it.each([
  ["", "no-json"],
  ["I can't, sorry, no", "no-json"],
  ["See [1] and {note: later} or {} here.", "no-json"],
  ['{"approved": fal', "truncated"],
  ['[{"a": 1}, {"a": 2}', "truncated"],
  ['<think>{"a": 1}', "truncated"],
  ['{"approved": fal}', "malformed"],
  ['{"a": , "b": {"c": 1}}', "malformed"],
  ["[1, 2, ...]", "malformed"],
  ['Here: {a: oops, b: {"c": 1}}', "malformed"],
])("refuses %j as %s", (text, code) => expect(codeOf(text)).toBe(code));

it.each([
  ["<thought>", "</thought>"],
  ["<seed:think>", "</seed:think>"],
  ["<Scratchpad>", "</Scratchpad>"],
  ["[THINK]", "[/THINK]"],
  ["◁think▷", "◁/think▷"],
  ["<|begin_of_thought|>", "<|end_of_thought|>"],
  ["<|channel|>analysis<|message|>", "<|end|><|channel|>final<|message|>"],
])("skips a draft inside %s, streamed too", (opening, closing) => {
  const text = `${opening}Perhaps\n${fence}json\n{"draft": "a long one"}\n${fence}\n${closing}{"a": 1}`;
  expect([parseJson(text), partialReader()(text)]).toEqual([{ a: 1 }, { a: 1 }]);
  expect(codeOf(`${opening}{"draft": 1}`)).toBe("truncated");
});

it.each([
  '<musing>\n{"draft": "a long one"}\n</musing>\n{"a": 1}',
  '<plan>\n{"draft": "a long one"}\n</plan><answer>{"a": 1}</answer>',
  '<city>{"a": 1}</city>',
  '<answer>\n{"a": 1}\n</answer> and not {"b": 2}.',
])("takes what is in an unknown tag only where no answer follows: %j", (text) => {
  expect(parseJson(text)).toEqual({ a: 1 });
});

it("never loses a backslash or rounds an id", () => {
  expect(parseJson(String.raw`{"path": "d:\work\src"}`)).toEqual({ path: "d:\\work\\src" });
  expect(codeOf(String.raw`{"path": "d:\work\src\new\tool.ts"}`)).toBe("malformed");
  expect(codeOf(String.raw`{"from": "d:\work", "to": "d:\new"}`)).toBe("malformed");
  for (const json of ['{"id": 1234567890123456789}', "{id: -9007199254740993,}"]) {
    expect(codeOf(json)).toBe("inexact-number");
  }
  const exact = '["1234567890123456789", 9007199254740991, 0.12345678901234567890, 1000000000000000000000]';
  expect(parseJson(exact)).toEqual(JSON.parse(exact));
});

it("keeps __proto__ as a key, when strict, repaired or partial", () => {
  const json = '{"__proto__": {"admin": true}';
  for (const value of [parseJson(`${json}}`), parseJson(`${json},}`), partialReader()(json)]) {
    expect(Object.keys(value as object)).toEqual(["__proto__"]);
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  }
});

it("calls a forgotten bracket malformed, since nothing was cut off", () => {
  expect(codeOf('{"a":[1,2}')).toBe("malformed");
  expect(codeOf('[{"a":1]')).toBe("malformed");
});

it("refuses a reply past its size limit", () => {
  expect(codeOf(" ".repeat(16_000_001))).toBe("too-large");
});

it.each([1e6, 1e7])(
  "gets through %i characters of its worst cases",
  (size) => {
    const filled = (unit: string) => unit.repeat(size / unit.length);
    expect(codeOf(filled("["))).toBe("too-deep");
    expect(codeOf(`[${filled("[1,],")}]`)).toBe("malformed");
    expect(codeOf(`{"a": "${filled("x\n")}",}`)).toBe("parsed");
    expect(codeOf(`{"a": "${filled('\\"')}`)).toBe("truncated");
    for (const unit of ["{ x", "`", " ", "a [1] "]) expect(codeOf(filled(unit))).toBe("no-json");
  },
  120_000,
);

it("streams to the same object at any chunk size", () => {
  fc.assert(
    fc.property(objects, fc.integer({ min: 1, max: 9 }), (json, size) => {
      const read = partialReader();
      const text = `<think>{"a":1}</think> {x} ${json}`;
      let last: unknown;
      for (let at = 0; at < text.length; at += size) last = read(text.slice(at, at + size)) ?? last;
      expect(last).toEqual(JSON.parse(json));
    }),
    seeded,
  );
});

it("copies no more than a fixed number of entries for each character streamed", () => {
  const read = partialReader();
  read('{"a":[');
  let copied = 0;
  for (let item = 0; item < 20_000; item++) copied += (read("1,") as { a: unknown[] } | undefined)?.a.length ?? 0;
  expect(copied).toBeGreaterThan(20_000);
  expect(copied).toBeLessThan(8 * 40_006);
});
