import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkStore } from "@llayer/testing";
import { expect, it, onTestFinished } from "vitest";
import { fileStore } from "./index.js";

const lasting = { ttlMs: 60_000, tags: [] };
function scratch() {
  const parent = mkdtempSync(join(tmpdir(), "llayer-"));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  return join(parent, "cache");
}
const pathsIn = (folder: string) => readdirSync(folder).map((name) => join(folder, name));

it("keeps the store contract", () => checkStore({ cache: fileStore(scratch()) }));

it("opens a folder of version 1", async () => {
  const store = fileStore(fileURLToPath(new URL("../../test/file-store-v1", import.meta.url)));
  expect(await store.get("sample", "greeting")).toBe("Hello, café");
});

it("misses on a damaged file and replaces it, but reads one saved with a BOM and CRLF", async () => {
  const folder = scratch();
  const store = fileStore(folder);
  await store.set("../n", "../../k", "yes", lasting);
  const [path = ""] = pathsIn(folder);
  if (process.platform !== "win32")
    expect([folder, path].map((each) => statSync(each).mode & 0o777)).toEqual([0o700, 0o600]);
  const text = readFileSync(path, "utf8");
  for (const damaged of [
    "",
    text.slice(0, 40),
    text.replace("yes", "no!"),
    text.replace('"version":1', '"version":2'),
  ]) {
    writeFileSync(path, damaged);
    expect(await store.get("../n", "../../k")).toBeUndefined();
    await store.set("../n", "../../k", "new", lasting);
    expect(await store.get("../n", "../../k")).toBe("new");
  }
  writeFileSync(path, `\ufeff${text.replace("\n", "\r\n")}`);
  expect(await store.get("../n", "../../k")).toBe("yes");
});

it.each([{ maxEntries: 20 }, { maxBytes: 3_000 }])("stays within %o, and leaves other files alone", async (limit) => {
  const folder = scratch();
  const store = fileStore(folder, limit);
  await store.set("n", "first", "v", lasting);
  writeFileSync(join(folder, "notes.json"), "");
  await Promise.all(Array.from({ length: 60 }, (_, key) => store.set("n", String(key), "v".repeat(50), lasting)));
  const sizes = pathsIn(folder)
    .map((path) => statSync(path).size)
    .filter(Boolean);
  expect(sizes.length).toBeGreaterThan(10);
  expect(sizes.length).toBeLessThanOrEqual(limit.maxEntries ?? 60);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(limit.maxBytes ?? 1e6);
  await store.clear("n");
  expect(readdirSync(folder)).toEqual(["notes.json"]);
});
