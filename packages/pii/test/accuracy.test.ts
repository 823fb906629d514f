import { describeShared, readSharedLines } from "@llayer/test-preset";
import { describe, expect, it } from "vitest";
import { detect } from "../src/index.js";
import { labelledTexts } from "./accuracy-texts.js";

type Labelled = (typeof labelledTexts)[number];

const patterned = ["email", "phone", "card", "iban", "ssn", "ip"] as const;
const types = [...patterned, "name", "address"] as const;

async function measure(title: string, rows: readonly Labelled[]) {
  const values: { type: string; isMasked: boolean }[] = [];
  const touches: boolean[] = [];
  for (const { text, spans } of rows) {
    const found = await detect(text, { types });
    const left = text.split("");
    for (const { start, end } of found) {
      left.fill(" ", start, end);
      touches.push(spans.some((span) => span.start < end && start < span.end));
    }
    for (const { type, start, end } of spans)
      values.push({ type, isMasked: left.slice(start, end).join("").trim() === "" });
  }
  const table = [`\n${title}\n`, "| measure | count | of | share |", "| --- | --- | --- | --- |"];
  function row(label: string, outcomes: boolean[]) {
    const count = outcomes.filter(Boolean).length;
    table.push(`| ${label} | ${count} | ${outcomes.length} | ${((100 * count) / outcomes.length).toFixed(1)}% |`);
    return count / outcomes.length;
  }
  const masked = (...kinds: string[]) => values.filter(({ type }) => kinds.includes(type)).map((v) => v.isMasked);
  for (const type of patterned) row(type, masked(type));
  const shares = {
    patterned: row("the six together", masked(...patterned)),
    name: row("name", masked("name")),
    address: row("address", masked("address")),
    precision: row("detections touching a labelled value", touches),
  };
  if (process.env.PRINT_TABLE) process.stdout.write(`${table.join("\n")}\n`);
  return shares;
}

function expectTargets(shares: Awaited<ReturnType<typeof measure>>) {
  expect(shares.patterned).toBeGreaterThanOrEqual(0.95);
  expect(shares.name).toBeGreaterThanOrEqual(0.75);
  expect(shares.address).toBeGreaterThanOrEqual(0.65);
  expect(shares.precision).toBeGreaterThanOrEqual(0.92);
}

describeShared("pii", "detection on the Presidio set", () => {
  it("masks whole values at the target rates", { timeout: 60_000 }, async () => {
    const title =
      "PII on microsoft/presidio-research (MIT, Microsoft; identities by Fake Name Generator, CC BY-SA 3.0 US)";
    expectTargets(await measure(title, readSharedLines<Labelled>("pii/labelled.jsonl")));
  });
});

describe("detection on contracts, medical notes and support tickets", () => {
  it("masks whole values at the target rates", { timeout: 60_000 }, async () => {
    expectTargets(await measure(`PII on ${labelledTexts.length} model-labelled texts`, labelledTexts));
  });
});
