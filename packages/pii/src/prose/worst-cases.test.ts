import { expect, it } from "vitest";
import { loadProse } from "./index.js";

const types = new Set(["name", "address"]);
const slow = ["Anna ", "1 ", "12 Main Street, ", "PO Box 1\n", "de la ", "Mr. "].map((unit) => [unit, 1e6]);
const inOtherScripts = ["市区路", "市町山田", "서울 강남구 ", "شارع ", "1 राम ", "address: a "].map((unit) => [
  unit,
  1e5,
]);
const unbroken = ["a", "A", " ", "\n", "A-", "'", "1,"].map((unit) => [unit, 1e7]);

// Any of these would outlast the test's time limit many times over if a scan were quadratic.
it.each([...slow, ...inOtherScripts, ...unbroken])(
  "still finds a name after %j repeated to %d characters",
  async (unit, length) => {
    const text = `${unit.repeat(length / unit.length)}; my name is Maria Okonkwo.`;
    const last = (await loadProse()).find(text, types).findLast(({ end }) => end === text.length - 1);
    expect(text.slice(last.start, last.end)).toBe("Maria Okonkwo");
  },
);
