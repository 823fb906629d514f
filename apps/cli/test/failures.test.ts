import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished, vi } from "vitest";
import { folderWith } from "./folder-with.js";
import { provider } from "./provider.js";
import { cliMain, runCli } from "./run-cli.js";

const cases = "id,input,expected\nright,a,a\nwrong,b,x\nloud,c,C\nlast,d,d\n";

it("names the cases that failed, and sets the replies side by side", async () => {
  const { env } = await provider({ reply: ({ prompt }) => prompt });
  const cwd = folderWith({ "a.csv": cases, same: "{{ input }}", upper: "{{ input | upcase }}" });
  const args = "eval a.csv --prompt same --prompt upper --report r.html".split(" ");
  const { stdout } = await runCli(args, env, { cwd });
  expect(stdout).toMatch(/Failed cases: same\n2 of 4 .*\n.*\nwrong +x +b +0.0%\nloud +C +c +0.0%\n\n/);
  const row = /<tr><td[^>]*><div>loud<.*?<\/tr>/s.exec(readFileSync(join(cwd, "r.html"), "utf8"))[0];
  expect(row).toMatch(/FAIL<\/b><div>c<.*PASS<\/b><div>C</s);
  const { runs } = JSON.parse((await runCli([...args, "--json"], env, { cwd })).stdout);
  expect(runs[1].failedCases).toEqual(["right", "wrong", "last"]);
});

it("shows what had finished on Ctrl-C, and saves no baseline", async () => {
  const { server, env } = await provider({ reply: ({ prompt }) => (prompt < "c" ? prompt : new Promise(() => {})) });
  const cwd = folderWith({ "a.csv": cases });
  const args = "eval a.csv --concurrency 1 --save-baseline b.json --report r.html".split(" ");
  const child = spawn(process.execPath, [cliMain, ...args], { env, cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const printed = text(child.stdout);
  await vi.waitFor(() => expect(server.totals.requests).toBe(3), { timeout: 30_000 });
  child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(130);
  expect(await printed).toMatch(/wrong +x +b.*50\.0%.*partial: 2 of 4 cases/s);
  expect(["r.html", "b.json"].map((name) => existsSync(join(cwd, name)))).toEqual([true, false]);
});

it.each(["", " --max-tokens 64000"])("fails no case under a cap that the run does not reach%s", async (more) => {
  const args = `eval apps/cli/examples/eval/tickets.jsonl --max-usd 0.02 --json${more}`.split(" ");
  const { code, stdout } = await runCli(args);
  expect([code, JSON.parse(stdout).runs[0].failed]).toEqual([0, 0]);
});

it("does not score a reply that the cap cut short", async () => {
  const { env } = await provider({ reply: "word ".repeat(2_000) });
  const args = "eval - --scorer pattern=. --max-usd 0.001 --input-price 1 --output-price 5".split(" ");
  const { code, stdout } = await runCli(args, env, { stdin: "a" });
  expect([code, stdout]).toEqual([1, expect.stringContaining("cut short to stay within --max-usd")]);
});

it("stops paying for answers once the judge's key is refused", async () => {
  const faults = ({ model }) => (model === "judge" ? { type: "status", status: 401 } : undefined);
  const { server, env } = await provider({ faults });
  const args = "eval - --scorer judge --rubric Right --judge-model openai/judge --concurrency 1".split(" ");
  expect((await runCli(args, env, { stdin: "a\n".repeat(50) })).code).toBe(1);
  expect(server.totals.requests).toBe(6);
});
