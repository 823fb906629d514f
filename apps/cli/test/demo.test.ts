import { simulator } from "@llayer/testing";
import { expect, it, onTestFinished } from "vitest";
import { runCli } from "./run-cli.js";

async function standIn(options = {}) {
  const provider = await simulator(options);
  onTestFinished(() => provider.close());
  return { provider, env: { OPENAI_API_KEY: "made-up-key", OPENAI_BASE_URL: provider.baseUrl } };
}

it("answers on the simulator, says so, and leaves a key in the environment unspent", async () => {
  const { provider, env } = await standIn();
  const { code, stdout, stderr } = await runCli(["demo", "Is the moon round?"], env);
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toContain("The model is simulated");
  expect(stdout).toMatch(/Answer.*Is the moon round\?/s);
  expect(stdout).toMatch(/retry +attempt 1 failed \(429 rate-limit\)/);
  expect(stdout).toMatch(/fallback +moved on/);
  expect(stdout).toMatch(/cost +\$0\.0*[1-9]/);
  expect(stdout).toMatch(/cache +hit/);
  expect(provider.requests).toHaveLength(0);
});

it.each([
  ["--model", ["--model", "openai/vendor/some-model"], {}],
  ["LLAYER_MODEL", [], { LLAYER_MODEL: "openai/vendor/some-model" }],
])("calls the provider that %s names, and prints its reply as text", async (_, args, variables) => {
  const { provider, env } = await standIn({ reply: "Plain \x1b[2Jwords" });
  const { code, stdout } = await runCli(["demo", ...args], { ...env, ...variables });
  expect(code).toBe(0);
  expect(stdout).toContain("Plain [2Jwords");
  expect(stdout).not.toContain("simulated");
  expect(provider.requests.map(({ body }) => body.model)).toEqual(["vendor/some-model"]);
});

it("names a missing key", async () => {
  const { code, stderr } = await runCli(["demo", "--model", "anthropic/claude-haiku-5-5"]);
  expect(code).toBe(1);
  expect(stderr).toContain("ANTHROPIC_API_KEY");
});

it.each([
  [["demo", "--model", "gpt-6-luna"], "is not provider/model"],
  [["demo", "--modle", "x"], "--modle"],
  [["constructor"], "There is no command"],
])("refuses %j with exit code 2", async (args, message) => {
  const { code, stderr } = await runCli(args);
  expect(code).toBe(2);
  expect(stderr).toContain(message);
});

it("hides an email address from the provider, and restores it in the answer", async () => {
  const { stdout } = await runCli(["demo"]);
  expect(stdout).toMatch(/^Answer.*ada@example\.com/m);
  expect(stdout).toMatch(/^The provider received .*<EMAIL_1>/m);
});

it("prints only JSON with --json", async () => {
  const { stdout } = await runCli(["demo", "--json", "--model", "simulator"]);
  expect(JSON.parse(stdout)).toMatchObject({
    simulated: true,
    text: expect.stringContaining("ada@example.com"),
    steps: expect.arrayContaining([expect.objectContaining({ layer: "fallback" })]),
  });
});
