import { expect, it } from "vitest";
import { strictSchema } from "./strict-schema.js";

const text = { type: "string" };
const holding = (a: unknown) => ({ type: "object", properties: { a }, required: ["a"] });
const closed = (a: unknown) => ({ ...holding(a), additionalProperties: false });

it("closes every object and drops annotations, leaving the caller's schema alone", () => {
  const schema = { $schema: "x", ...holding({ type: "array", items: { anyOf: [holding({ ...text, default: "" })] } }) };
  const before = structuredClone(schema);
  expect(strictSchema(schema)).toEqual({
    strict: true,
    schema: closed({ type: "array", items: { anyOf: [closed(text)] } }),
  });
  expect(schema).toEqual(before);
});

it("closes definitions", () => {
  const { schema } = strictSchema({ ...holding({ $ref: "#/$defs/b" }), $defs: { b: holding(text) } });
  expect(schema.$defs).toEqual({ b: closed(text) });
});

it("keeps __proto__ as a key", () => {
  const json = '{"type":"object","properties":{"__proto__":{"type":"string"}},"required":["__proto__"]}';
  expect(JSON.stringify(strictSchema(JSON.parse(json)))).toMatch(/"properties":{"__proto__":.*"strict":true/);
});

const cycle = holding(text);
cycle.properties.a = cycle;
it.each([
  ["an optional field", { ...holding(text), required: [] }],
  ["a free-form object", holding({ type: "object" })],
  ["a map", { ...holding(text), additionalProperties: text }],
  ["an untyped value", holding({})],
  ["an untyped list", holding({ type: "array" })],
  ["a keyword that strict mode lacks", holding({ ...text, minLength: 1 })],
  ["an unknown format", holding({ ...text, format: "uri" })],
  ["a lookahead", holding({ ...text, pattern: "(?=a)" })],
  ["a root that is not an object", { anyOf: [holding(text)] }],
  ["endless depth", cycle],
])("gives up strict mode for %s", (_, schema) => {
  expect(strictSchema(schema).strict).toBe(false);
  expect(strictSchema(schema).schema).toBe(schema);
});
