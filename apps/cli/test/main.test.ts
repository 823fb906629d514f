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
