import { simulator } from "@llayer/testing";
import { expect, it, onTestFinished } from "vitest";
import { runCli } from "./run-cli.js";

async function live(flags, options = {}) {
  const provider = await simulator(options);
  onTestFinished(() => provider.close());
  const env = { OPENAI_API_KEY: "made-up-key", OPENAI_BASE_URL: provider.baseUrl };
  const args = ["live", "--model", "openai/some-model", "--input-price", "1", "--output-price", "5", ...flags];
  return { ...(await runCli(args, env)), requests: provider.requests };
}

it("passes every check against the simulator", async () => {
  const { code, stdout, requests } = await live(["--max-usd", "0.05"]);
  expect(stdout.match(/^pass/gm)).toHaveLength(4);
  expect({ code, calls: requests.length }).toEqual({ code: 0, calls: 5 });
});

it("fails when the provider's replies are wrong", async () => {
  const { code, stdout } = await live(["--max-usd", "0.05"], { reply: "" });
  expect(stdout).toMatch(/^FAIL {2}text/m);
  expect(code).toBe(1);
});

it("makes no call that could pass the cap", async () => {
  const { code, stdout, requests } = await live(["--max-usd", "0.005"]);
  expect(stdout).toContain("FAIL");
  expect({ code, calls: requests.length }).toEqual({ code: 1, calls: 0 });
});

it("makes no call without a cap", async () => {
  const { code, stderr, requests } = await live([]);
  expect(stderr).toContain("--max-usd is required");
  expect({ code, calls: requests.length }).toEqual({ code: 2, calls: 0 });
});

it("prints only JSON with --json", async () => {
  const { code, stdout } = await live(["--max-usd", "0.05", "--json"], { reply: "" });
  expect(JSON.parse(stdout).checks[0]).toMatchObject({ name: "text", passed: false });
  expect(code).toBe(1);
});
