import { expect, it, vi } from "vitest";
import { pii, redact } from "./index.js";

const loaded = vi.hoisted(() => new Set<string>());
vi.mock("libphonenumber-js/max", (original) => {
  loaded.add("phones");
  return original();
});
vi.mock("ibantools", (original) => {
  loaded.add("ibans");
  return original();
});

it("loads a library only for the first call that needs its type", async () => {
  pii();
  await redact("ada@example.com, 4111 1111 1111 1111", { types: ["email", "card"] });
  expect([...loaded]).toEqual([]);
  expect(await redact("+44 20 7946 0958", { types: ["phone"] })).toBe("[PHONE]");
  expect([...loaded]).toEqual(["phones"]);
});
