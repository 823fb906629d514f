import { describeWith, startLlama } from "@llayer/test-preset";
import { expect, it, onTestFinished } from "vitest";
import { runCli } from "./run-cli.js";

describeWith("llama", "the command line on a local model", () => {
  it("asks it with no key, and takes a price of 0", async () => {
    // The model cannot pass every check of `live`, and a small window ends its attempts soon.
    const server = await startLlama(["--ctx-size", "256", "--parallel", "1"]);
    onTestFinished(server.close);
    const env = { LLAMACPP_BASE_URL: server.baseUrl };
    const asked = await runCli(["ask", "@count", "--model", "llamacpp/tiny"], env);
    expect([asked.code, asked.stdout.trim()]).toEqual([0, "one two three four five"]);
    const free = ["--input-price", "0", "--output-price", "0", "--max-usd", "0.01"];
    const live = await runCli(["live", "--model", "llamacpp/tiny", ...free], env);
    expect(live.stdout).toMatch(/^pass {2}text.*Spent \$0\.0000/ms);
  });
});
