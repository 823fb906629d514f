import { expect, it } from "vitest";
import { tally } from "../tally.mjs";

const file = (status, ...tests) => ({
  status,
  assertionResults: tests.map(([status, fullName = "a test"]) => ({ status, fullName })),
});
const count = (files, options = {}) => tally({ testResults: files }, { isCi: false, exitedCleanly: true, ...options });

it("counts passes, failures and skips", () => {
  const files = [file("failed", ["passed"], ["failed"], ["skipped"]), file("passed", ["passed"])];
  expect(count(files, { exitedCleanly: false })).toMatchObject({ passed: 2, failed: 1, skipped: 1 });
});

it("fails a skip under CI, unless only third-party data is missing", () => {
  const files = [file("passed", ["skipped", "stores (needs redis)"], ["skipped", "recordings (needs ../shared/wire)"])];
  expect(count(files, { isCi: true })).toMatchObject({ failed: 1, skipped: 1 });
});

it("accepts under CI that llama.cpp is missing, and says so", () => {
  const name = "a real server (needs: npm run install:llama)";
  expect(count([file("passed", ["skipped", name])], { isCi: true })).toMatchObject({
    failed: 0,
    messages: [`Skipped: ${name}`],
  });
});

it("fails a file that did not load, and a run that ended badly with no failed test", () => {
  expect(count([file("failed")]).failed).toBe(1);
  expect(count([file("passed", ["passed"])], { exitedCleanly: false }).failed).toBe(1);
});
