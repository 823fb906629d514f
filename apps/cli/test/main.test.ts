import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import manifest from "../package.json" with { type: "json" };
import { runCli } from "./run-cli.js";

it("prints its version", async () => {
  expect(await runCli(["--version"])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
});

it("brings in every sibling that its own peers need", () => {
  const peers = Object.keys(manifest.peerDependencies);
  for (const name of peers) {
    const file = new URL(`../../../packages/${name.replace("@llayer/", "")}/package.json`, import.meta.url);
    const needed = Object.keys(JSON.parse(readFileSync(file, "utf8")).peerDependencies ?? {});
    expect(peers).toEqual(expect.arrayContaining(needed.filter((each) => each.startsWith("@llayer/"))));
  }
});

it.each([
  ["help", 0, "Usage: llayer <command>"],
  ["help batch", 0, "Usage: llayer batch"],
  ["evl", 2, "Did you mean eval?"],
  ["ask --modle x", 2, "Did you mean --model?"],
  ["ask -model x", 2, "Did you mean --model?"],
  ["batch a --output b", 2, "Did you mean --out?"],
  ["ask --zzz", 2, "There is no option --zzz.\n"],
  ["ask --model --json", 2, "--model needs a value"],
  ["ask Hi --prompt nope.prompt", 1, "Cannot read nope.prompt: there is no such file."],
  ["ask Hi --prompt apps/cli/examples/reply.prompt", 1, "--var tone=VALUE"],
  ["ask Hi --model openai/unheard-of --max-usd 1", 1, "Give --input-price and --output-price"],
])("answers llayer %s in its own words", async (line, expectedCode, words) => {
  const { code, stdout, stderr } = await runCli(line.split(" "));
  expect([code, stdout + stderr]).toEqual([expectedCode, expect.stringContaining(words)]);
});
