import { expect, it } from "vitest";
import { prompt } from "./index.js";

async function printed(declaration, value) {
  const template = "{% if v == nil %}absent{% else %}{{ v | json }}{% endif %}";
  return (await prompt({ name: "p", variables: { v: declaration }, template }).render({ v: value })).messages[0]
    .content;
}

it.each(["FALSE", "False", " no ", "0", "", "FALSCH"])("reads the cell %j as false", async (cell) => {
  expect(await printed("boolean", cell)).toBe("false");
});

it.each(["TRUE", "Yes", "1", "VRAI"])("reads the cell %j as true", async (cell) => {
  expect(await printed("boolean", cell)).toBe("true");
});

it("takes a blank cell for an absent value, except as a string", async () => {
  expect(await printed({ type: "boolean", default: true }, "")).toBe("true");
  expect(await printed({ type: "number", optional: true }, " ")).toBe("absent");
  expect(await printed({ type: "string", default: "x" }, "")).toBe('""');
  await expect(printed("number", "")).rejects.toThrow("must be of type number");
  await expect(printed("boolean", "maybe")).rejects.toThrow("must be of type boolean");
});
