import { countTokens } from "@llayer/context";
import { modelInfo } from "@llayer/cost";
import { redact } from "@llayer/pii";
import { simulate } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { maxProcesses, randomStack } from "../src/random-stack.js";

it("keeps every promise on the first seeds", { timeout: 300_000 }, async () => {
  vi.spyOn(console, "warn").mockImplementation(() => {});
  // From source, these take seconds to load, while virtual time would run on.
  await Promise.all([countTokens({ messages: [] }), modelInfo("gpt-4o"), redact("+1 415 555 2671")]);
  const totals = await simulate(randomStack, { seeds: 300, processes: maxProcesses });
  expect(totals).toMatchObject({ seeds: 300, failedSeeds: 0 });
  expect(totals.attempts).toBeGreaterThan(1_000);
});
