import { describeShared, readSharedLines } from "@llayer/test-preset";
import { describe, expect, it } from "vitest";
import { detect, type PiiType } from "../src/index.js";
import { builtInTypes } from "../src/options.js";
import { labelledTexts } from "./accuracy-texts.js";
import { heldOutTexts } from "./held-out-texts.js";
import type { Labelled } from "./marked-text.js";
import { packagePassages } from "./package-passages.js";

const patterned = ["email", "phone", "card", "iban", "ssn", "ip"] as const;
const englishTypes = [...patterned, "name", "address"] as const;

function table(title: string) {
  const lines = [`\n${title}\n`, "| measure | count | of | share |", "| --- | --- | --- | --- |"];
  return {
    row(label: string, outcomes: readonly boolean[]) {
      const count = outcomes.filter(Boolean).length;
      lines.push(`| ${label} | ${count} | ${outcomes.length} | ${((100 * count) / outcomes.length).toFixed(1)}% |`);
      return count / outcomes.length;
    },
    print() {
      if (process.env.PRINT_TABLE) process.stdout.write(`${lines.join("\n")}\n`);
    },
  };
}

async function score(rows: readonly Labelled[], types: readonly PiiType[]) {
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
  const masked = (...kinds: string[]) => values.filter(({ type }) => kinds.includes(type)).map((v) => v.isMasked);
  return { masked, touches };
}

async function measure(title: string, rows: readonly Labelled[]) {
  const { masked, touches } = await score(rows, englishTypes);
  const { row, print } = table(title);
  for (const type of patterned) row(type, masked(type));
  const shares = {
    patterned: row("the six together", masked(...patterned)),
    name: row("name", masked("name")),
    address: row("address", masked("address")),
    precision: row("detections touching a labelled value", touches),
  };
  print();
  return shares;
}

async function altered(texts: readonly string[], types?: readonly PiiType[]) {
  const outcomes: boolean[] = [];
  for (const text of texts) outcomes.push((await detect(text, { types })).length > 0);
  return outcomes;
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

describe("detection on text from around the world", () => {
  it("masks whole values at the target rates", { timeout: 60_000 }, async () => {
    const { masked, touches } = await score(heldOutTexts, builtInTypes);
    const { row, print } = table(`PII on ${heldOutTexts.length} model-labelled texts from around the world`);
    for (const type of builtInTypes) if (masked(type).length > 0) row(type, masked(type));
    const recall = row("all values", masked(...builtInTypes));
    const precision = row("detections touching a labelled value", touches);
    print();
    expect(recall).toBeGreaterThanOrEqual(0.75);
    expect(precision).toBeGreaterThanOrEqual(0.93);
  });
});

describeShared("guard", "detection on ordinary prompts", () => {
  it("alters few of them by default", { timeout: 60_000 }, async () => {
    const prompts = readSharedLines<{ set: string; text: string }>("guard/benign.jsonl");
    const textsOf = (wanted: string) => prompts.filter(({ set }) => set === wanted).map(({ text }) => text);
    const { row, print } = table("Prompts in which PII is found");
    const byDefault = row("all prompts, by default", await altered(prompts.map(({ text }) => text)));
    row("instructions, with every type on", await altered(textsOf("instructions"), builtInTypes));
    row("role-play, with every type on", await altered(textsOf("roleplay"), builtInTypes));
    print();
    expect(byDefault).toBeLessThanOrEqual(0.002);
  });
});

describe("detection on the text of installed packages", () => {
  it("takes almost no number for a phone, card, account or id", { timeout: 120_000 }, async () => {
    const passages = packagePassages();
    const { row, print } = table("Passages of installed packages in which PII is found");
    const numbers = ["phone", "card", "iban", "ssn", "national-id", "bank-account", "birth-date"] as const;
    const share = row("a phone, card, account, id or day of birth", await altered(passages, numbers));
    row("any of the default types", await altered(passages));
    print();
    expect(passages.length).toBeGreaterThan(1000);
    expect(share).toBeLessThanOrEqual(0.002);
  });
});
