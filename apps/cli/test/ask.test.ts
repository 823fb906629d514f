import { simulator } from "@llayer/testing";
import { expect, it, onTestFinished } from "vitest";
import { runCli } from "./run-cli.js";

async function ask(args, { stdin = "", ...options }: Record<string, unknown> = {}) {
  const provider = await simulator(options);
  onTestFinished(() => provider.close());
  const env = { OPENAI_API_KEY: "made-up-key", OPENAI_BASE_URL: provider.baseUrl };
  return { ...(await runCli(["ask", ...args], env, { stdin: String(stdin) })), requests: provider.requests };
}

const real = ["--model", "openai/some-model"];
const priced = [...real, "--input-price", "2", "--output-price", "10"];

it("renders a prompt file on the simulator, says so, and spends no key", async () => {
  const { code, stdout, stderr, requests } = await ask([
    "--prompt",
    "apps/cli/examples/reply.prompt",
    "--var",
    "tone=a=b",
  ]);
  expect(stderr).toMatch(/simulated.*\n.*tokens in, \d+ out, \$0\.0*[1-9]/);
  expect(stdout).toContain("Write a a=b reply");
  expect({ code, calls: requests.length }).toEqual({ code: 0, calls: 0 });
});

it("streams the answer to the question and stdin as text, and does not invent a price", async () => {
  const { stdout, stderr, requests } = await ask([...real, "--system", "Be brief.", "Sum", "up"], {
    stdin: "\ufeffone\r\ntwo\r\n",
    reply: "Plain \x1b[2Jwords",
  });
  expect(stdout).toBe("Plain [2Jwords\n");
  expect(stderr).toContain("price unknown");
  expect(requests[0]?.body).toMatchObject({
    stream: true,
    messages: [{ content: "Be brief." }, { role: "user", content: "Sum up\n\none\ntwo" }],
  });
});

it("gives an object that fits the schema, and its cost at the given prices", async () => {
  const object = { topic: "billing", summary: "Charged twice" };
  const { stdout } = await ask([...priced, "--json", "--schema", "apps/cli/examples/ticket.schema.json", "Sort it"], {
    reply: JSON.stringify(object),
  });
  const result = JSON.parse(stdout);
  expect(result.object).toEqual(object);
  expect(result.usd).toBeCloseTo((result.usage.inputTokens * 2 + result.usage.outputTokens * 10) / 1e6, 10);
});

it("makes no call that could pass the cap", async () => {
  const { code, stderr, requests } = await ask([...priced, "--max-usd", "0.001", "--max-tokens", "500", "Hello"]);
  expect(stderr).toMatch(/budget/i);
  expect({ code, calls: requests.length }).toEqual({ code: 1, calls: 0 });
});

it("fails when the reply is cut short", async () => {
  const { code, stderr } = await ask(["--max-tokens", "1", "Tell me a long story"]);
  expect(stderr).toContain('ended with "length"');
  expect(code).toBe(1);
});

it("refuses an empty question", async () => {
  expect(await runCli(["ask"])).toMatchObject({ code: 2, stderr: expect.stringContaining("Give a question") });
});
