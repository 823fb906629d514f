import { completion, LlmError } from "@llayer/core";
import { expect, it } from "vitest";
import { guardrails } from "./guardrails.js";

it("leaves no unchecked output in a failure, or in the errors inside it", async () => {
  const usage = { inputTokens: 3, outputTokens: 2 };
  const broken = (details = {}) =>
    new LlmError("network", "Cut.", { partial: completion("unchecked", { usage, cost: 0.5 }), ...details });
  const [cause, earlier] = [broken(), broken()];
  const error = broken({ cause, errors: [earlier] });
  const complete = guardrails({ output: [{ name: "whole", output: () => undefined }] })(() => Promise.reject(error));

  await expect(complete({ messages: [{ role: "user", content: "Hi" }] })).rejects.toBe(error);
  for (const { partial } of [error, cause, earlier]) {
    expect(JSON.stringify(partial)).not.toContain("unchecked");
    expect(partial).toMatchObject({ usage, cost: 0.5 });
  }
});
