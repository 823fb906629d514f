import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "./folder-with.js";
import { cliMain } from "./run-cli.js";

const text = "Write to ada@example.com\n".repeat(500);

// A limit on file size fails a write partway, as a disk that fills does.
it.skipIf(process.platform === "win32").each([
  ["redact a.txt > out", ["a.txt", "out"]],
  ["redact a.txt --json > out", ["a.txt", "out"]],
  ["redact a.txt --output out", ["a.txt"]],
  ["redact a.txt --in-place", ["a.txt"]],
])("%s fails when there is no room, and leaves the input whole", (line, left) => {
  const cwd = folderWith({ "a.txt": text });
  const script = `ulimit -f 4; "$0" "$1" ${line}`;
  const { status, stderr } = spawnSync("/bin/sh", ["-c", script, process.execPath, cliMain], { cwd, env: {} });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining("Cannot write")]);
  expect(readdirSync(cwd).sort()).toEqual(left);
  expect(readFileSync(join(cwd, "a.txt"), "utf8")).toBe(text);
});
