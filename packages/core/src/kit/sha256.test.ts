import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, it } from "vitest";
import { portableSha256, sha256 } from "./sha256.js";

it("agrees with Node's SHA-256, with and without Node's help", () => {
  const texts = [...fc.sample(fc.string({ unit: "binary", maxLength: 300, size: "max" }), { seed: 1, numRuns: 100 })];
  for (let length = 0; length < 130; length++) texts.push("a".repeat(length));
  for (const text of texts) {
    const expected = createHash("sha256").update(text).digest("hex");
    expect([sha256(text), portableSha256(text)]).toEqual([expected, expected]);
  }
});
