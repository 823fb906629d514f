import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@llayer/test-preset";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { batch } from "../index.js";
import { fileJournal } from "./index.js";

const sample = readFileSync(new URL("../../test/version-1.journal", import.meta.url));
let folder: ReturnType<typeof scratchFolder>;
let path: string;
beforeEach(() => {
  folder = scratchFolder();
  path = join(folder.path, "run.journal");
});
afterEach(() => folder.remove());

async function run(items, options = {}, fn = (item) => item.toUpperCase()) {
  const ran = [];
  const work = (item) => {
    ran.push(item);
    return fn(item);
  };
  const outcome = await batch(items, work, { journal: fileJournal(path), ...options });
  return { ...outcome, ran, values: outcome.results.map((result) => result.value ?? result.reason.message) };
}

describe("batch with a file journal", () => {
  it("opens a version 1 journal, also as an editor saves it", async () => {
    for (const content of [sample, `\ufeff${sample.toString().replaceAll("\n", "\r\n\r\n").trim()}`]) {
      writeFileSync(path, content);
      expect(await run(["new", "tea", "café"])).toMatchObject({ ran: ["new"], values: ["NEW", "TEA", "CAFÉ"] });
      expect((await run(["new"])).resumed).toBe(1);
    }
  });

  it("resumes from a file torn at any byte", async () => {
    for (let length = 0; length <= sample.length; length++) {
      writeFileSync(path, sample.subarray(0, length));
      const journal = await fileJournal(path).open();
      const whole = sample.subarray(0, length + 1).filter((byte) => byte === 10).length;
      expect(journal.entries).toHaveLength(Math.max(whole - 1, 0));
      journal.append({ id: "next", hash: "h" });
      await journal.close();
      const lines = readFileSync(path, "utf8").trim().split("\n");
      expect(lines.map((line) => JSON.parse(line))).toHaveLength(Math.max(whole, 1) + 1);
    }
  }, 30_000);

  it("runs again what failed, was edited, or has a new version", async () => {
    const id = (item) => item[0];
    const flaky = (item) => (item === "b1" ? Promise.reject(new Error("down")) : item);
    expect(await run(["a1", "b1", "c1"], { id }, flaky)).toMatchObject({ failed: 1, values: ["a1", "down", "c1"] });
    expect(await run(["a1", "b1", "c2"], { id })).toMatchObject({ ran: ["b1", "c2"], values: ["a1", "B1", "C2"] });
    expect((await run(["a1"], { id, version: "2" })).ran).toEqual(["a1"]);
  });

  it("keeps identical items apart, and counts only new spending", async () => {
    const fn = () => ({ cost: 0.5 });
    expect(await run(["a", "a"], {}, fn)).toMatchObject({ cost: 1 });
    expect(await run(["a", "a", "a"], {}, fn)).toMatchObject({ resumed: 2, cost: 0.5 });
  });

  it("fails an item whose id repeats, or that JSON would change", async () => {
    expect((await run(["a1", "a2"], { id: (item) => item[0] })).values[1]).toContain('the id "a"');
    expect((await run([new Date()])).values[0]).toContain("an item cannot be journaled");
    expect((await run(["x"], {}, () => new Map())).values[0]).toContain("a result cannot be journaled");
  });

  it("keeps a result that arrives after an abort", async () => {
    const stop = new AbortController();
    const late = async () => {
      stop.abort("enough");
      return "late";
    };
    await expect(run(["a", "b"], { signal: stop.signal }, late)).rejects.toBe("enough");
    expect((await run(["a", "b"])).values).toEqual(["late", "B"]);
  });

  it("stops paying when the journal cannot be written", async () => {
    const close = vi.fn();
    const journal = { open: async () => ({ entries: [], append: () => Promise.reject(new Error("full")), close }) };
    const fn = vi.fn(String);
    await expect(batch([1, 2, 3], fn, { journal, concurrency: 1 })).rejects.toThrow("full");
    expect([fn.mock.calls.length, close.mock.calls.length]).toEqual([1, 1]);
  });

  it("hands each outcome to onResult and keeps none, reading a long journal's values from disk", async () => {
    const items = [..."abcdefghijkl"];
    const long = (item) => `${item}é`.repeat(400_000);
    await run(items, {}, long);
    const heard = [];
    const onResult = (result, index) => void heard.push(result.value === long(items[index]));
    expect(await run(items, { onResult })).toMatchObject({ results: [], resumed: 12, ran: [] });
    expect(heard).toEqual(items.map(() => true));

    const journal = await fileJournal(path).open();
    writeFileSync(path, "");
    expect(() => journal.entries.at(-1).value).toThrow("changed while it was in use");
    await journal.close();
  });

  it("stops paying when onResult fails", async () => {
    const fn = vi.fn(String);
    const onResult = () => Promise.reject(new Error("full"));
    await expect(run(["a", "b"], { onResult, concurrency: 1 }, fn)).rejects.toThrow("full");
    expect(fn).toHaveBeenCalledOnce();
  });

  it("refuses a second run until the first has closed", async () => {
    const first = await fileJournal(path).open();
    await expect(run(["a"])).rejects.toThrow(`in use by process ${process.pid}`);
    await first.close();
    expect((await run(["a"])).values).toEqual(["A"]);
    expect(readdirSync(folder.path)).toEqual(["run.journal"]);
  });

  it.each([
    ["my notes", "not a batch journal"],
    [" ", "not a batch journal"],
    ['{"format":"llayer-journal","version":2}\n', "version 2"],
    [sample.toString().replace('"TEA"', '"TEA'), "line 2 is damaged"],
  ])("leaves alone a file that it cannot read (%#)", async (content, message) => {
    writeFileSync(path, content);
    await expect(run(["a"])).rejects.toThrow(message);
    expect(readFileSync(path, "utf8")).toBe(content);
  });
});
