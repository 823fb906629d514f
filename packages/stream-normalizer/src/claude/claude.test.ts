import fc from "fast-check";
import { expect, it } from "vitest";
import { claudeModel, jsonCompactor, planRequest } from "./index.js";

function plan(model, request) {
  const refuse = (reason) => {
    throw new Error(reason);
  };
  const context = { omit() {}, adjust() {}, refuse };
  const messages = [{ role: "user", content: "Hi" }];
  return planRequest({ model, messages, ...request }, { claude: claudeModel(model), longestCache: "1h" }, context);
}

it.each([
  ["us.anthropic.claude-3-7-sonnet-20250219-v1:0", 307, true, false, "default"],
  ["claude-sonnet-4-20250514", 400, true, false, "default"],
  ["claude-opus-5", 500, true, false, "disabled"],
  ["claude-fable-5", 500, true, false, "impossible"],
  ["claude-fable-5-1", 501, false, true, "impossible"],
  ["claude-haiku-5-5", 505, true, true, "disabled"],
  ["claude-sonnet-5-5", 505, false, true, "between_tools"],
  ["claude-next", Number.POSITIVE_INFINITY, false, true, "impossible"],
])("knows what %s takes", (id, version, takesForcedTool, bindsThinking, thinkingOff) => {
  expect(claudeModel(id)).toMatchObject({ version, takesForcedTool, bindsThinking, thinkingOff });
});

it("asks for thinking in each generation's own way", () => {
  const reasoning = { effort: "xhigh" };
  expect(plan("claude-haiku-4-5", { reasoning, maxTokens: 4000 }).thinking).toEqual({
    type: "enabled",
    budget_tokens: 2000,
  });
  expect(plan("claude-haiku-4-5", { reasoning, maxTokens: 1000 }).thinking).toBeUndefined();
  expect(plan("claude-opus-4-6", { reasoning })).toMatchObject({ thinking: { type: "adaptive" }, effort: "high" });
  expect(plan("claude-opus-5-5", { reasoning: { maxTokens: 2000 } })).toMatchObject({
    thinking: { type: "adaptive" },
    effort: "low",
  });
});

it("keeps a forced tool rather than a thinking budget", () => {
  const request = { reasoning: {}, tools: [{ name: "f", parameters: {} }], toolChoice: "required" };
  const { thinking, toolChoice } = plan("claude-haiku-4-5", request);
  expect([thinking, toolChoice]).toEqual([undefined, "required"]);
});

it("never puts a one-hour breakpoint after a shorter one", () => {
  const content = [true, { ttlMs: 3_600_000 }, true].map((cache) => ({ type: "text", text: "a", cache }));
  const { turns } = plan("claude-opus-5-5", { messages: [{ role: "user", content }] });
  expect(turns[0].items.map((item) => item.cache)).toEqual(["1h", "1h", "5m"]);
});

it("compacts JSON wherever it is cut, and does not mend it", () => {
  const compacts = fc.property(fc.jsonValue(), fc.nat(60), (value, at) => {
    const text = JSON.stringify(value, null, 2);
    expect([text.slice(0, at), text.slice(at)].map(jsonCompactor()).join("")).toBe(JSON.stringify(value));
  });
  fc.assert(compacts, { seed: 1 });
  expect(jsonCompactor()("[1 2]")).toBe("[1 2]");
});
