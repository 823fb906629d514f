import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@llayer/test-preset";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { provider } from "./provider.js";
import { cliMain, runCli } from "./run-cli.js";

function workspace() {
  const folder = scratchFolder();
  onTestFinished(folder.remove);
  const out = join(folder.path, "out.jsonl");
  function save(name, content) {
    writeFileSync(join(folder.path, name), content);
    return join(folder.path, name);
  }
  const rows = () => JSON.parse(`[${readFileSync(out, "utf8").trim().replaceAll("\n", ",")}]`);
  return { out, save, rows, files: () => readdirSync(folder.path).sort() };
}

describe("llayer batch", { timeout: 60_000 }, () => {
  it("runs its example, and does not give one model's answers for another's", async () => {
    const { out, rows } = workspace();
    const example = (await runCli(["batch", "--help"])).stdout.trim().split("\n").at(-1).trim().split(" ");
    const args = [...example.slice(1, -1), out];
    expect(await runCli(args)).toMatchObject({ code: 0, stdout: expect.stringContaining("3 answered") });
    expect(rows().map(({ id, ok }) => [id, ok])).toEqual(["r1", "r2", "r3"].map((id) => [id, true]));
    const other = await runCli([...args, "--model", "simulator/other", "--json"]);
    expect(JSON.parse(other.stdout)).toMatchObject({ answered: 3, resumed: 0 });
  });

  it("refuses a second process, and after SIGKILL pays again only for the calls in flight", async () => {
    const { out, save, rows, files } = workspace();
    const items = [..."abcdefghij"];
    let isStuck = true;
    const { server, env, sent } = await provider({
      reply: ({ prompt }) => (isStuck && prompt > "e" ? new Promise(() => {}) : prompt.toUpperCase()),
    });
    const args = ["batch", save("items.txt", items.join("\n")), "--out", out, "--concurrency", "2", "--json"];
    const child = spawn(process.execPath, [cliMain, ...args], { env, stdio: "ignore" });
    onTestFinished(() => void child.kill("SIGKILL"));
    await vi.waitFor(() => expect(server.totals.requests).toBe(7), { timeout: 30_000 });
    expect(await runCli(args, env)).toMatchObject({ code: 1, stderr: expect.stringContaining(`process ${child.pid}`) });
    child.kill("SIGKILL");
    await once(child, "exit");

    isStuck = false;
    const { stdout } = await runCli(args, env);
    expect(JSON.parse(stdout)).toMatchObject({ items: 10, resumed: 5, answered: 5, failed: 0, usd: null });
    // f and g were in flight.
    expect(sent().sort().join("")).toBe("abcdeffgghij");
    expect(rows().map((row) => row.text)).toEqual([..."ABCDEFGHIJ"]);
    expect(files()).toEqual(["items.txt", "out.jsonl", "out.jsonl.journal"]);
  });

  it("exits 1 for a failed item, then sends only what failed or changed", async () => {
    const { out, save, rows } = workspace();
    const { server, env, sent } = await provider();
    server.fail({ type: "status", status: 401 });
    const args = ["batch", save("items.csv", "input\na\nb\nc\n"), "--out", out, "--concurrency", "1"];
    expect(await runCli(args, env)).toMatchObject({ code: 1, stderr: expect.stringContaining("Item 1 failed") });
    expect(rows()).toMatchObject([{ ok: false, error: { kind: "auth" } }, { ok: true }, { ok: true }]);
    save("items.csv", Buffer.from("\ufeffInput\r\nnew\r\na\r\n\r\nb\r\nedited\r\n", "utf16le"));
    expect((await runCli(args, env)).code).toBe(0);
    expect(sent()).toEqual(["a", "b", "c", "new", "a", "edited"]);
  });

  it("makes no call for a bad row, and leaves other files alone", async () => {
    const { out, save } = workspace();
    const { env, sent } = await provider();
    const items = save("items.jsonl", '{"input":"a"}\n{"topic":"b"}\n');
    expect((await runCli(["batch", items, "--out", out], env)).stderr).toContain('item 2: it has no "input"');
    const others = save("others.jsonl", '{"id":"1","source":"others.csv","format":"llayer-batch/1"}\n');
    for (const taken of [items, others, save("notes.md", "Mine.")]) {
      const before = readFileSync(taken, "utf8");
      expect((await runCli(["batch", items, "--out", taken], env)).code).toBe(2);
      expect(readFileSync(taken, "utf8")).toBe(before);
    }
    expect(sent()).toEqual([]);
  });
});
