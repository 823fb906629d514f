import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { copyCheckout } from "../copy.mjs";
import { publishedPackages } from "../packages.mjs";
import { applyChangesets } from "../versioning.mjs";
import { scratchForFile } from "./scratch.js";

const scratch = scratchForFile();

async function checkoutWith(name: string, change: string): Promise<string> {
  const checkout = join(scratch, name);
  await copyCheckout(checkout, ["*package.json", "pnpm-workspace.yaml", ".changeset/config.json"]);
  writeFileSync(join(checkout, ".changeset/change.md"), `---\n${change}\n---\n\nA change.\n`);
  return checkout;
}

it("a minor change to core moves every package and peer range one minor version", async () => {
  const checkout = await checkoutWith("minor", '"@llayer/core": minor');
  const [major, minor] = publishedPackages(checkout)[0].manifest.version.split(".").map(Number);
  await applyChangesets(checkout);

  const manifests = publishedPackages(checkout).map(({ manifest }) => manifest);
  const peers = manifests.flatMap((manifest) => Object.entries(manifest.peerDependencies ?? {}));
  const siblingRanges = peers.filter(([name]) => name.startsWith("@llayer/")).map(([, range]) => range);
  expect(new Set(manifests.map(({ version }) => version))).toEqual(new Set([`${major}.${minor + 1}.0`]));
  expect(new Set(siblingRanges)).toEqual(new Set([`^${major}.${minor + 1}.0`]));
  expect(readdirSync(join(checkout, "packages/core"))).toContain("CHANGELOG.md");
});

it("a changeset for an unknown package is refused, and the manifests stay as they were", async () => {
  const checkout = await checkoutWith("unknown", '"@llayer/nothing": minor');
  const before = publishedPackages(checkout);

  await expect(applyChangesets(checkout)).rejects.toThrow("@llayer/nothing");
  expect(publishedPackages(checkout)).toEqual(before);
});
