import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { loadPrompt, loadPrompts } from "./index.js";

const text = "---\nversion: 1.10\nmodel: m\n---\n{% system %}\nCafé\nrules\n{% user %}\n{{ a }}\n";

function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "prompts-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries<Buffer>(files)) writeFileSync(join(folder, name), content);
  return folder;
}

it.each([
  ["a byte order mark and CRLF", `\ufeff${text.replaceAll("\n", "\r\n")}`, undefined],
  ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le"), undefined],
  ["blank lines and trailing spaces", `\n\n${text.replaceAll("---", "--- ")}\n\n`, undefined],
  ["a named code page", Buffer.from(text, "latin1"), "windows-1252"],
])("reads a file with %s", async (_, content, encoding) => {
  const loaded = await loadPrompt(join(folderOf({ "a.prompt": content }), "a.prompt"), { encoding });
  expect(loaded).toMatchObject({ name: "a", version: "1.10", model: "m" });
  expect((await loaded.render({ a: "x" })).messages.map((each) => each.content)).toEqual(["Café\nrules", "x"]);
});

it("names the file and line of an unnamed code page", async () => {
  await expect(loadPrompts(folderOf({ "a.prompt": Buffer.from(text, "latin1") }))).rejects.toThrow(
    /a.prompt: line 6 is not UTF-8/,
  );
});

it("loads a folder's prompts with its partials, and nothing else", async () => {
  const files = {
    "a.prompt.md": '{% render "tone" %}!',
    "_tone.prompt": "Kind\n",
    "._a.prompt": "\0",
    "README.md": "{{",
  };
  const loaded = await loadPrompts(folderOf(files));
  expect(loaded.map((each) => each.name)).toEqual(["a"]);
  expect((await loaded[0].render({})).messages).toEqual([{ role: "user", content: "Kind!" }]);
});
