import { expect, it } from "vitest";
import { dollars, duration, nanoDollars, percent } from "./format.js";

it.each([
  [0, "$0.00"],
  [0.000000001, "$0.000000001"],
  [0.00004249, "$0.000042"],
  [0.05, "$0.05"],
  [0.0999, "$0.10"],
  [1234.5, "$1,234.50"],
])("shows %d dollars as %s", (usd, text) => {
  expect(dollars(usd)).toBe(text);
});

it("tells an unknown cost from none", () => {
  expect([nanoDollars(undefined), nanoDollars(0)]).toEqual(["–", "$0.00"]);
});

it("never rounds a rare error away, or divides by no calls", () => {
  expect([percent(1, 1e6), percent(0, 5), percent(0, 0)]).toEqual(["<0.1%", "0%", "–"]);
});

it("changes to seconds where milliseconds would round to 1000", () => {
  expect([999.4, 999.6, 12_345].map(duration)).toEqual(["999 ms", "1 s", "12.3 s"]);
});
