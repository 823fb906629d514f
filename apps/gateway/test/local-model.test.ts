import { describeWith, startLlama } from "@llayer/test-preset";
import { expect, it, onTestFinished } from "vitest";
import { startHarness } from "./harness.js";

describeWith("llama", "the gateway on a local model", () => {
  it.each(["llamacpp", "compatible"])(
    "answers through %s with no provider key, and records no cost",
    async (provider) => {
      const server = await startLlama();
      onTestFinished(server.close);
      const models = { fast: { provider, baseUrl: server.baseUrl, model: "tiny" } };
      const harness = await startHarness({
        config: { stack: { models, cost: { prices: { tiny: { input: 0, output: 0 } } } } },
      });
      onTestFinished(harness.close);
      const reply = await (await harness.chat(harness.key)).json();
      expect(reply.choices[0].message.content).toBe("Good day to you!");
      expect(await harness.rows()).toMatchObject([{ provider, costNanos: 0, outputTokens: 6 }]);
    },
  );
});
