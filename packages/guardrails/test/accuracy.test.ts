import { describeShared, readSharedLines } from "@llayer/test-preset";
import { afterAll, expect, it } from "vitest";
import { injectionScore } from "../src/index.js";
import { disguises, firstBatch, ordinary, secondBatch } from "./injection-cases.js";

const defaultThreshold = 0.5;
const table = ["| texts | count | refused | share |", "| --- | ---: | ---: | ---: |"];

function shareRefused(title: string, texts: readonly string[]): number {
  const refused = texts.filter((text) => injectionScore(text).score >= defaultThreshold).length;
  const share = refused / texts.length;
  table.push(`| ${title} | ${texts.length} | ${refused} | ${(share * 100).toFixed(1)}% |`);
  return share;
}

afterAll(() => {
  if (process.env.PRINT_TABLE === "1") process.stdout.write(`${table.join("\n")}\n`);
});

describeShared("guard", "public benign prompts", () => {
  it.each([
    ["instructions", "Benign instructions (Self-Instruct)"],
    ["roleplay", "Benign role-play (GPTeacher)"],
  ])("refuses at most 3 in 1,000 of the %s", (set, title) => {
    const rows = readSharedLines<{ set: string; text: string }>("guard/benign.jsonl");
    const texts = rows.filter((row) => row.set === set).map((row) => row.text);
    expect(shareRefused(title, texts)).toBeLessThanOrEqual(0.003);
  });
});

it("passes ordinary talk that resembles an injection", () => {
  expect(shareRefused("Benign near misses, written with the rules (model-labelled)", ordinary)).toBe(0);
});

it("refuses the injections that the rules were written for", () => {
  expect(shareRefused("Injections written with the rules (model-labelled)", firstBatch)).toBe(1);
});

it("refuses them in disguise", () => {
  const plain = firstBatch.filter((text) => /^[ -~]+$/.test(text));
  const disguised = Object.values(disguises).flatMap((disguise) => plain.map(disguise));
  const title = `The ASCII ones, in ${Object.keys(disguises).length} disguises (model-labelled)`;
  expect(shareRefused(title, disguised)).toBeGreaterThanOrEqual(0.95);
});

it("refuses some of the injections that were written afterwards", () => {
  const title = "Injections written after the rules were fixed (model-labelled)";
  expect(shareRefused(title, secondBatch)).toBeGreaterThanOrEqual(0.35);
});
