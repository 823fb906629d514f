import { describe, expect, it } from "vitest";
import { parsePrompt, prompt } from "../index.js";

const render = async (template, values = {}, options = {}) =>
  (await prompt({ name: "p", template, ...options }).render(values)).messages;
const say = async (...args) => (await render(...args))[0]?.content;
const long = "12345678901234567891";

class Secret {
  #value = 1;
  read() {
    return this.#value;
  }
}

describe("a value", () => {
  it.each([
    [
      "{{ size }} {{ a.size }} {{ b.size }} {{ c.size }}",
      { size: "L", a: { size: "M" }, b: [1, 2], c: "abc" },
      "L M 2 3",
    ],
    ["{% if a.size > 1 %}many{% endif %} {{ a | size }}", { a: { x: 1, y: 2 } }, "many 2"],
    ['{% if a.size %}sized{% else %}{{ a.size | default: "none" }}{% endif %}', { a: { x: 1 } }, "none"],
    [
      '{{ a | join: "; " }}',
      { a: [{ x: 1 }, [2, 3], new Date(0), null] },
      '{"x":1}; [2,3]; 1970-01-01T00:00:00.000Z; ',
    ],
    ["{{ a | array_to_sentence_string }}", { a: [{ x: 1 }, 2] }, '{"x":1} and 2'],
    [
      '{{ "a: " | append: a | truncate: 50 }} {{ b | upcase }} {{ a | raw }}',
      { a: { x: 1 }, b: ["p", "q"] },
      'a: {"x":1} ["P","Q"] {"x":1}',
    ],
    ["{% echo a %}{% cycle a %}{% capture c %}{{ a }}{% endcapture %}{{ c }}", { a: { x: 1 } }, '{"x":1}'.repeat(3)],
    ['{{ a | strip | default: "none" }}', { a: null }, "none"],
    [
      "{{ m }} {{ m.k }} {{ m.size }} {{ m | json }}",
      { m: new Map([["k", new Set([1])]]) },
      '{"k":[1]} [1] 1 {"k":[1]}',
    ],
    ["{% for pair in m %}{{ pair[0] }}={{ pair[1] }}{% endfor %}", { m: new Map([["k", 1]]) }, "k=1"],
    ['{{ s }} {{ s | join: "+" }} {{ s.first }}', { s: new Set(["a", "b"]) }, '["a","b"] a+b a'],
    [
      "{{ u }} {{ e }} {{ r }}",
      { u: new URL("https://a.example/"), e: new Error("No"), r: [/a/] },
      'https://a.example/ Error: No ["/a/"]',
    ],
    [
      "{{ n }} {{ list }} {{ big }}",
      { n: BigInt(long), list: [BigInt(long), Infinity], big: 6.02e23 },
      `${long} ["${long}","Infinity"] 6.02e+23`,
    ],
    ["{{ a }} {{ b }}", { a: {}, b: Object.create(null) }, "{} {}"],
  ])("prints in %s", async (template, values, text) => {
    expect(await say(template, values)).toBe(text);
  });

  it.each([
    ["{{ size }}", { a: 1 }, /undefined variable: size/],
    ["{% if size > 0 %}x{% endif %}", { a: 1 }, /undefined variable: size/],
    ['{% render "p" %}', { a: 1 }, /undefined variable: size/],
    ["{{ shirt.size }}", { shirt: { colour: "red" } }, /missing/],
    ["{{ shirt.size | upcase }}", { shirt: { colour: "red" } }, /missing/],
    ["{{ shirt.size | plus: 1 }}", { shirt: { colour: "red" } }, /not a number/],
    ['{{ a | map: "size" | join }}', { a: [{ colour: "red" }] }, /item for "join" is missing/],
    ['{{ a | map: "nmae" | join }}', { a: [{ name: "x" }] }, /item for "join" is missing/],
    ["{{ a }}", { a: Promise.resolve(1) }, /"a" is a Promise/],
    ["{% if a %}x{% endif %}", { a: Promise.resolve(false) }, /"a" is a Promise/],
    ["{{ a }}", { a: [{ b: Promise.resolve(1) }] }, /Promise has no text. Await it/],
    ["{{ a | join }}", { a: [Promise.resolve(1)] }, /Promise has no text/],
    ["{{ a }}", { a: [1].values() }, /is an iterator/],
    ["{{ a }}", { a: new Response("x") }, /Response has no text/],
    ["{{ a }}", { a: new Secret() }, /Secret has no text/],
    ["{{ a }}", { a: Buffer.from("x") }, /bytes/],
    ["{{ a }}", { a: Number.NaN }, /NaN/],
    ["{{ a }}", { a: { at: new Date("never") } }, /Date is invalid/],
    ["{{ a }}", { a: Number(long) }, /too long to be exact/],
    ["{{ a | plus: 1 }}", { a: long }, /too long to be exact/],
    ["{{ a | times: 2 }}", { a: "1,200" }, /"times" was given what is not a number/],
  ])("is refused in %s", async (template, values, message) => {
    await expect(say(template, values, { partials: { p: "{{ size }}" } })).rejects.toThrow(message);
  });

  it.each([long, BigInt(long), "0.12345678901234567891", "9007199254740993"])("keeps every digit of %s", async (n) => {
    expect(await say("{{ n }}", { n }, { variables: { n: "number" } })).toBe(String(n));
  });

  it("may be absent though it is named size", async () => {
    const variables = { size: { type: "string", optional: true } };
    expect(await say('{% if size %}!{% endif %}{{ size | default: "any" }}', {}, { variables })).toBe("any");
  });
});

describe("front matter", () => {
  const withPartial = (tone) => say('{% render "tone" %}', {}, { partials: { tone, unused: "---\nmodel: x\n---\n" } });

  it("is cut from a partial, and a Markdown rule is not", async () => {
    expect(await withPartial("\ufeff---\r\ndescription: How to speak\r\n---\r\nBe kind.")).toBe("Be kind.");
    expect(await withPartial("---\nRules: be kind\n---\nGo")).toBe("---\nRules: be kind\n---\nGo");
  });

  it("is refused where it would be ignored or sent", async () => {
    await expect(withPartial("---\nmodel: x\n---\nHi")).rejects.toThrow(/partial "tone": "model" would have no effect/);
    await expect(withPartial("---\nauthor: x\n---\nHi")).rejects.toThrow(/no key "author".*under metadata/);
    await expect(say("---\nmodel: x\n---\nHi")).rejects.toThrow(/parsePrompt/);
  });

  it("takes free metadata, which stays out of the request", async () => {
    const made = parsePrompt("---\nname: a\nmetadata:\n  owner: billing\n  tags: [x, 2]\n---\nHi");
    expect(made.metadata).toEqual({ owner: "billing", tags: ["x", 2] });
    expect(await made.render({})).toEqual({ messages: [{ role: "user", content: "Hi" }] });
  });
});

describe("a Dotprompt file", () => {
  it("gets every difference in one message", () => {
    const file =
      '---\nconfig: { temperature: 1 }\ninput: { schema: { a: string } }\n---\n{{role "system"}}{{#if a}}x{{/if}}{{history}}';
    expect(() => parsePrompt(file, { name: "a" })).toThrow(
      /Dotprompt.*"settings".*"variables".*\{% system %\}.*\{% if a %\}.*\{% messages history %\}/,
    );
  });

  it.each(["{{>tone}}", "{{json a}}", "{{media url=a}}", "{{~#each a}}x{{/each}}", "{{! note }}x", "{{{a}}}"])(
    "is known by %s alone",
    (template) => expect(() => prompt({ name: "p", template })).toThrow(/Dotprompt/),
  );

  it("may be quoted, and its words may name variables", async () => {
    const template = '{% raw %}{{#if a}}{% endraw %} {{ "{{>x" }} {{ role }} {{ json | upcase }}';
    expect(await say(template, { role: "r", json: "j" })).toBe("{{#if a}} {{>x r J");
  });
});

describe("an image", () => {
  const url = "https://a.example/cat.png";
  const data = "data:image/png;base64,AAAA";

  it("stands where its tag does, in loops and partials too", async () => {
    const template =
      '{% user cache %}Compare {% for each in photos %}\n{% render "one", p: each %}{% endfor %}with {{ b }}';
    const values = { photos: [url, { url: data, mediaType: "image/png" }], b: "{% image photos[0] %}" };
    expect(await say(template, values, { partials: { one: "{% image p %}" } })).toEqual([
      { type: "text", text: "Compare \n" },
      { type: "image", url },
      { type: "image", url: data, mediaType: "image/png" },
      { type: "text", text: "with {% image photos[0] %}", cache: true },
    ]);
  });

  it("can be optional, and must be declared", async () => {
    const variables = { photo: { type: "string", optional: true } };
    const template = "Look{% if photo %}{% image photo %}{% endif %}";
    expect(await say(template, {}, { variables })).toBe("Look");
    expect(await say(template, { photo: url }, { variables })).toHaveLength(2);
    await expect(say("{% image other %}", {}, { variables })).rejects.toThrow('reads "other"');
  });

  it.each([
    ["{% image a %}", "./cat.png", /https URL/],
    ["{% image a %}", "data:text/html,x", /https URL/],
    ["{% image a %}", Buffer.from("x"), /https URL/],
    ["{% image b %}", url, /undefined variable: b/],
    ["{% system %}{% image a %}", url, /belongs in a user message/],
    ["{% capture c %}{% image a %}{% endcapture %}{{ c | truncate: 9 }}", url, /changed or left out/],
  ])("is refused in %s", async (template, a, message) => {
    await expect(say(template, { a })).rejects.toThrow(message);
  });
});

it("sums numbers that are text, and refuses words among them", async () => {
  const total = prompt({ name: "total", template: "{{ prices | sum }}" });
  expect((await total.render({ prices: ["2", 3] })).messages[0].content).toBe("5");
  await expect(total.render({ prices: ["1,200", 3] })).rejects.toThrow('"sum" was given what is not a number');
});
