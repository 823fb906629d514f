import { readFileSync } from "node:fs";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { beforeAll, expect, it } from "vitest";
import { countTokens, tokenCeiling } from "../src/count/index.js";
import { recordedRequest } from "./recorded-request.js";

// The provider adds input that the request does not hold: a stored prompt or conversation, or a tool that it runs.
const hasHiddenInput = (body) =>
  body.cachedContent || body.conversation || body.tools?.some(({ type }) => type?.startsWith("code_execution"));

function makerOf(model) {
  if (/^gpt-\d/.test(model)) return "OpenAI";
  if (/claude/.test(model)) return "Anthropic";
  if (/gemini/.test(model)) return "Google";
  return /nova/.test(model) ? "Amazon" : "Others";
}

function kindOf({ messages, tools, responseFormat }) {
  if (messages.some(({ content }) => content.some((part) => part.type === "image"))) return "image";
  return tools.length > 0 || responseFormat ? "tools or schema" : "text";
}

describeShared("wire", "counts against recorded usage", () => {
  const rows = [];
  beforeAll(async () => {
    for (const { file, request: recorded, expected } of wireExchanges()) {
      if (!recorded?.body || !expected.inputTokens || hasHiddenInput(recorded.body)) continue;
      const request = recordedRequest(recorded);
      const group = `${makerOf(request.model)} | ${kindOf(request)}`;
      rows.push({ file, request, group, billed: expected.inputTokens, counted: await countTokens(request) });
    }
  }, 30_000);

  it("is under what was billed in the one documented case alone, and never over its own ceiling", () => {
    expect(rows.length).toBeGreaterThan(100);
    expect(rows.filter((row) => row.counted < row.billed).map((row) => row.file)).toEqual([
      "openai-responses/openai-stream-tool-result.json",
    ]);
    expect(rows.filter((row) => row.counted > tokenCeiling(row.request))).toEqual([]);
  });

  it("is within one token on OpenAI's text requests", () => {
    const errors = rows.filter((row) => row.group === "OpenAI | text").map((row) => row.counted - row.billed);
    expect(new Set(errors)).toEqual(new Set([0, 1]));
  });

  it("matches the published table", () => {
    const table = [...new Set(rows.map((row) => row.group))].sort().map((group) => {
      const own = rows.filter((row) => row.group === group);
      const ratios = own.map((row) => row.counted / row.billed).sort((a, b) => a - b);
      const median = (ratios[(own.length - 1) >> 1] + ratios[own.length >> 1]) / 2;
      const spread = [ratios[0], median, ratios.at(-1)].map((ratio) => ratio.toFixed(2)).join(" | ");
      return `| ${group} | ${own.length} | ${spread} | ${Math.max(...own.map((row) => row.counted - row.billed))} |`;
    });
    if (process.env.PRINT_TABLE) process.stdout.write(`${table.join("\n")}\n`);
    expect(readFileSync(new URL("../../../docs/token-counts.md", import.meta.url), "utf8")).toContain(table.join("\n"));
  });
});
