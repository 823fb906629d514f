import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, it } from "vitest";
import { readArguments } from "./arguments.js";
import { loadConfig } from "./load.js";

const folder = mkdtempSync(join(tmpdir(), "llayer-config-"));
afterAll(() => rmSync(folder, { recursive: true }));

function load(content: string | Uint8Array, environment = {}) {
  const file = join(folder, "gateway.yaml");
  writeFileSync(file, content);
  return loadConfig({ file, overrides: {} }, environment);
}

const yaml = "port: 9000\nstack:\n  models:\n    café: openai/gpt-6-luna\n";

it.each([
  ["plain", yaml],
  ["a mark and CRLF", `\ufeff${yaml.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${yaml}`, "utf16le")],
  ["JSON with tabs", JSON.stringify({ port: 9000, stack: { models: { café: "openai/gpt-6-luna" } } }, null, "\t")],
])("reads a file saved as %s", async (_, content) => {
  const expected = { host: "127.0.0.1", port: 9000, stack: { models: { café: "openai/gpt-6-luna" } } };
  expect(await load(content)).toMatchObject(expected);
});

it("fills the example's variables as values, typed where a number is wanted", async () => {
  const file = fileURLToPath(new URL("../../gateway.example.yaml", import.meta.url));
  const environment = { OPENAI_API_KEY: "12345", ANTHROPIC_API_KEY: "a\nhost: 0.0.0.0" };
  expect(await loadConfig({ file, overrides: {} }, environment)).toMatchObject({
    host: "127.0.0.1",
    stack: {
      models: { fast: Object.values(environment).map((apiKey) => ({ apiKey })) },
      budget: { limits: [{ usd: 200 }] },
    },
  });
});

it.each([
  [`webhook:\n  url: \${HOOK}`, "webhook.url: the variable HOOK is not set"],
  ["stack:\n  cahce: true", 'no option "stack.cahce". Did you mean "cache"?'],
  ["adminCredential: hush", '"adminCredential" must be at least 24'],
  ['port: 1\nredis: "hush', "line 2"],
  ["redis: *hush", "an alias"],
  ["port: 1\nport: 2", "duplicate key"],
])("names the fault in %j, and no value", async (content, expected) => {
  const message = await load(content).catch((error) => error.message);
  expect(message).toContain(expected);
  expect(message).not.toContain("hush");
});

it("prefers --port to PORT, and refuses an empty host", () => {
  expect(readArguments([], { PORT: "1" }).overrides).toEqual({ port: 1 });
  expect(readArguments(["--port", "0"], { PORT: "1" }).overrides).toEqual({ port: 0 });
  expect(() => readArguments(["--host", ""], {})).toThrow("--host is empty");
});
