import { expect, it } from "vitest";
import { shapeOf } from "./shape.js";

it("gives the same text whatever the content, the order and the lengths", () => {
  const shape = shapeOf({ b: [1, "x", 2], a: { c: null, d: undefined } });
  expect(shape).toEqual({ a: { c: "null" }, b: ["number", "string"] });
  expect(JSON.stringify(shapeOf({ a: { c: null }, b: ["y", 9] }))).toBe(JSON.stringify(shape));
});

it("names cycles and built-in objects, and refuses deep nesting", () => {
  const loop: Record<string, unknown> = { at: new Date() };
  loop.self = loop;
  expect(shapeOf(loop)).toEqual({ at: "Date", self: "circular" });
  expect(() => shapeOf(JSON.parse(`${"[".repeat(200)}${"]".repeat(200)}`))).toThrow("more than 100 deep");
});
