import { describe, expect, it } from "vitest";
import { loadFinder } from "../finder.js";

const keyHeader = `-----BEGIN ${"PRIVATE"} KEY-----`;
// The type, what opens the text, what is repeated, and how many values that makes.
const worstCases = [
  ["email", "", "a", 0],
  ["email", "a@", "a.", 0],
  ["email", "", `${"a".repeat(99)}@`, 0],
  ["card", "", "1", 0],
  ["phone", "", "1 ", 0],
  ["phone", "", "1-", 0],
  ["phone", "", "123 ", 0],
  ["phone", "", "order 1234567890123456789, ", 0],
  ["national-id", "", "AB123456789CD1234567 ", 0],
  ["national-id", "", "A1", 0],
  ["iban", "", "DE00 ABCDEFGHIJKLMNOPQRSTUVWXYZ ", 0],
  ["ip", "", "1.", 0],
  ["ip", "1", "a:", 0],
  ["secret", "sk-", "A", 1],
  ["secret", "", "eyJ-", 0],
  ["secret", "", "password=1", 1],
  ["secret", "", "://a:aaaaaaaaaaaaaaaaaaaaaaaaaaaaa", 0],
  ["secret", keyHeader, "A", 1],
  ["secret", keyHeader, `\n${"A".repeat(64)}`, 1],
  ["secret", "", keyHeader, 0],
] as const;
// These cost more for each character.
const dearCases = [
  ["national-id", "", "passport AB 1-", 0],
  ["birth-date", "", "born 1 day ", 0],
  ["email", "", "%40\\n&amp;<b>", 0],
  ["secret", "", "password for the the the ", 0],
] as const;

// Quadratic work on these sizes would never finish.
describe.each([1, 10])("%i MB", (megabytes) => {
  it.each(megabytes === 1 ? [...worstCases, ...dearCases] : worstCases)(
    "of the worst for %s (%j, then %j) is read to its end",
    { timeout: 60_000 },
    async (type, opening, unit, count) => {
      const text = `${opening}${unit.repeat((megabytes * 1e6) / unit.length)} \n`;
      const finder = await loadFinder({ types: [type] });
      expect(finder.find(text, 0)).toHaveLength(count);
      expect(finder.undecided(text, 0)).toBeLessThanOrEqual(text.length);
    },
  );
});
