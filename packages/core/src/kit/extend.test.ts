import { expect, it } from "vitest";
import { extend } from "./index.js";

it("copies as a spread does, symbols and an own __proto__ key included", () => {
  const mark = Symbol("mark");
  for (const base of [undefined, { a: 1, b: 2, [mark]: true }, JSON.parse('{"__proto__":{"polluted":true}}')]) {
    const copy = extend(Object.freeze(base), { b: 3 });
    expect(copy).toStrictEqual({ ...base, b: 3 });
    expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
  }
});
