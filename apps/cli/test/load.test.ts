import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { simulator } from "@llayer/testing";
import { expect, it, onTestFinished, vi } from "vitest";
import { cliMain, runCli } from "./run-cli.js";

vi.setConfig({ testTimeout: 60_000 });

const real = ["load", "--model", "openai/some-model", "--json"];

async function serve(options) {
  const provider = await simulator(options);
  onTestFinished(() => provider.close());
  return { provider, env: { OPENAI_API_KEY: "made-up-key", OPENAI_BASE_URL: provider.baseUrl } };
}

it("runs the example in its help on the simulator, and writes a report", async () => {
  const folder = await mkdtemp(join(tmpdir(), "llayer-load-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const example = (await runCli(["load", "--help"])).stdout.split("Example: llayer ")[1]?.trim().split(" ") ?? [];
  const { code, stdout } = await runCli([...example, "--json", "--report", join(folder, "load.html")]);
  const { total, costUsd } = JSON.parse(stdout);
  expect({ code, succeeded: total.succeeded }).toEqual({ code: 0, succeeded: 58 });
  // The simulator waits 100 ms, then sends 32 tokens 5 ms apart. A busy machine can only add to that.
  expect(total.firstTokenMs.p50).toBeGreaterThanOrEqual(98);
  expect(total.latencyMs.p50).toBeGreaterThanOrEqual(253);
  expect(total.tokensPerSecond * total.seconds).toBeCloseTo(58 * 32);
  expect(costUsd).toBeGreaterThan((60 * 32 * 5) / 1e6);
  expect(await readFile(join(folder, "load.html"), "utf8")).toContain("Latency through the run");
});

it("counts errors by kind with no retry, shows a stall in p99, and fails its threshold", async () => {
  const { provider, env } = await serve({ faults: [503, "rate-limit", 503, "no-headers"] });
  const flags = "--rate 10 --calls 10 --warmup 0 --timeout-ms 4000 --max-p99-ms 3000".split(" ");
  const { code, stdout } = await runCli([...real, ...flags], env);
  const { total, costUsd, failures } = JSON.parse(stdout);
  expect(Object.fromEntries(total.errors.map(({ kind, count }) => [kind, count]))).toEqual({
    server: 2,
    "rate-limit": 1,
    timeout: 1,
  });
  expect(failures).toEqual([expect.stringContaining("Latency p99")]);
  expect({ code, costUsd, calls: provider.requests.length }).toEqual({ code: 1, costUsd: null, calls: 10 });
});

it("fails when every call does, with no breaker in the way", async () => {
  const { provider, env } = await serve({ faults: () => 500 });
  const { code, stderr } = await runCli([...real, "--calls", "30"], env);
  expect(stderr).toContain("Every call failed");
  expect({ code, calls: provider.requests.length }).toEqual({ code: 1, calls: 30 });
});

it("keeps what the server bills under the cap", async () => {
  const { provider, env } = await serve({ latencyMs: 50, reply: "tok ".repeat(32) });
  const flags = "--concurrency 20 --input-price 0 --output-price 1000 --max-usd 0.2".split(" ");
  const { stdout } = await runCli([...real, ...flags], env);
  expect(provider.requests).toHaveLength(6);
  expect(JSON.parse(stdout)).toMatchObject({ stoppedBy: "cap", costUsd: expect.closeTo(6 * 0.032, 6) });
});

it("prints a partial report on Ctrl-C", async () => {
  let seen = 0;
  const { env } = await serve({
    faults: () => {
      if (++seen < 4) return undefined;
      child.kill("SIGINT");
      return "no-headers";
    },
  });
  let stdout = "";
  const child = execFile(process.execPath, [cliMain, ...real, "--concurrency", "1", "--warmup", "0"], { env });
  child.stdout?.on("data", (text) => {
    stdout += text;
  });
  const [code] = await once(child, "close");
  expect(JSON.parse(stdout)).toMatchObject({ stoppedBy: "interrupt", unfinished: 1, total: { calls: 3, failed: 0 } });
  expect(code).toBe(130);
});

it.each([
  ["--calls 100001", "at most 100000"],
  ["--rate 5 --ramp 4", "not both"],
  ["--ramp 32", "needs --calls 191"],
])("refuses %s", async (flags, message) => {
  expect(await runCli(["load", ...flags.split(" ")])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
