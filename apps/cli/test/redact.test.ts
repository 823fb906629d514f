import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "./folder-with.js";
import { runCli } from "./run-cli.js";

it("gives a value the same placeholder throughout the example", async () => {
  const { stdout } = await runCli(["redact", "apps/cli/examples/ticket.txt", "--mode", "placeholder", "--json"]);
  expect(JSON.parse(stdout)).toEqual({
    found: { email: 2, card: 1 },
    text: expect.stringMatching(/<EMAIL_1>.*<CARD_1>.*order 77310.*<EMAIL_1>/s),
  });
});

it("changes only the chosen types in stdin", async () => {
  const stdin = '\ufeff{ "to" :"ada@example.com",\r\n "ip": "8.8.4.4", "n": 1.0, "e": "\\u00e9" }';
  const { stdout } = await runCli(["redact", "--types", "email"], {}, { stdin });
  expect(stdout).toBe(stdin.replace("ada@example.com", "[EMAIL]"));
});

it.each([
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["Windows-1252", (text) => Buffer.from(text.replace("€", "\x80"), "latin1")],
])("writes %s back as it was", async (_, save) => {
  const cwd = folderWith({ "a.txt": save("Café 5 €\r\nada@example.com\r") });
  await runCli(["redact", "a.txt", "--in-place", "--encoding", "windows-1252"], {}, { cwd });
  expect(readFileSync(join(cwd, "a.txt"))).toEqual(save("Café 5 €\r\n[EMAIL]\r"));
});

it("refuses to write over its input through a link", async () => {
  const cwd = folderWith({ "a.txt": "ada@example.com" });
  symlinkSync("a.txt", join(cwd, "b.txt"));
  expect((await runCli(["redact", "a.txt", "--output", "b.txt"], {}, { cwd })).code).toBe(2);
  expect(readFileSync(join(cwd, "a.txt"), "utf8")).toBe("ada@example.com");
});

it("refuses to rename placeholders that the text already holds", async () => {
  const run = await runCli(["redact", "--mode", "placeholder"], {}, { stdin: "<EMAIL_1> and ada@example.com" });
  expect(run).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("--mode mask") });
});
