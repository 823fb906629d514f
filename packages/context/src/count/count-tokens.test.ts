import fc from "fast-check";
import * as cl100k from "gpt-tokenizer/encoding/cl100k_base";
import * as o200k from "gpt-tokenizer/encoding/o200k_base";
import { GptEncoding } from "gpt-tokenizer/GptEncoding";
import { describe, expect, it, vi } from "vitest";
import { imageSize } from "./image-size.js";
import { countTokens, messageCounter, tokenCeiling } from "./index.js";

const asText = { disallowedSpecial: new Set() };
const fragment = fc.oneof(
  fc.constantFrom(
    "it's",
    " WE'LL",
    "1234567",
    "\r\n",
    "   ",
    '{"a":',
    "漢字。",
    "e\u0301",
    "😀",
    "<|endoftext|>",
    "/\n",
  ),
  fc.string({ unit: "binary" }),
);
const texts = fc.array(fragment, { maxLength: 900, size: "max" }).map((parts) => parts.join(""));
const dataUrl = (hex, padding = 30) =>
  `data:image/png;base64,${Buffer.concat([Buffer.from(hex, "hex"), Buffer.alloc(padding)]).toString("base64")}`;
const png = "89504e470d0a1a0a0000000d494844520000040000000200";

describe("countTokens", { timeout: 30_000 }, () => {
  it.each([
    ["gpt-4o", o200k],
    ["openai/o3-mini", o200k],
    ["gpt-4-turbo", cl100k],
    ["text-embedding-3-small", cl100k],
  ])("counts text for %s as its encoding does, special tokens as ordinary text", async (model, encoding) => {
    expect(await countTokens("<|endoftext|>", { model })).toBe(7);
    const property = fc.asyncProperty(texts, async (text) => {
      expect(await countTokens(text, { model })).toBe(encoding.countTokens(text, asText));
    });
    await fc.assert(property, { seed: 4, numRuns: 15 });
  });

  it.each(["a", "漢", " ", "/\n", "😀"])("never hands the tokenizer a long run of %j", async (unit) => {
    const lengths = [];
    const spy = vi.spyOn(GptEncoding, "getEncodingApi").mockImplementation(() => ({
      countTokens: (text) => lengths.push(text.length),
    }));
    vi.resetModules();
    await (await import("./index.js")).countTokens(unit.repeat(50_000));
    spy.mockRestore();
    expect(Math.max(...lengths)).toBeLessThanOrEqual(1_024);
    expect(lengths.reduce((sum, length) => sum + length)).toBe(unit.length * 50_000);
  });

  it.each(["gpt-4o", "claude-haiku-4-5", "gemini-2.5-pro", undefined])(
    "adds up under the ceiling: %s",
    async (model) => {
      const perMessage = await messageCounter(model);
      const property = fc.asyncProperty(fragment, fragment, async (text, name) => {
        const messages = [
          { role: "assistant", content: [{ type: "tool-call", id: "1", name, arguments: text }] },
          { role: "tool", toolCallId: "1", content: text },
        ];
        const request = { model, messages, tools: [{ name, parameters: {} }] };
        const total = await countTokens(request);
        const fixed = await countTokens({ ...request, messages: [] });
        expect(total).toBe(fixed + perMessage(messages[0]) + perMessage(messages[1]));
        expect(total).toBeLessThanOrEqual(tokenCeiling(request));
      });
      await fc.assert(property, { seed: 4, numRuns: 50 });
    },
  );

  it("counts a 400 KB image by its size, inside a tool result too", async () => {
    const count = (content) => countTokens({ model: "gpt-4o", messages: [{ role: "tool", toolCallId: "1", content }] });
    const image = async (url) => (await count([{ type: "image", url }])) - (await count([]));
    expect(await image(dataUrl(png, 400_000))).toBe(85 + 2 * 170);
    expect(await image(dataUrl("00", 400_000))).toBe(85 + 8 * 170);
    expect(await image("data:image/png;base64,%%%")).toBe(85 + 8 * 170);
  });

  it.each([
    ["PNG", png],
    ["GIF", "47494638396100040002"],
    ["JPEG", "ffd8ffe000040000ffc200110802000400"],
    ["lossy WebP", "52494646000000005745425056503820000000000000009d012a00040002"],
    ["lossless WebP", "5249464600000000574542505650384c000000002fffc37f00"],
    ["extended WebP", "524946460000000057454250565038580a00000000000000ff0300ff0100"],
  ])("reads the size of a %s", (_, header) => {
    expect(imageSize(dataUrl(header))).toEqual({ width: 1_024, height: 512 });
  });

  it("counts encrypted reasoning, which has no visible text", async () => {
    const part = { type: "reasoning", text: "", opaque: { issuer: "openai", data: { sealed: "x".repeat(4_000) } } };
    const request = { model: "gpt-5", messages: [{ role: "assistant", content: [part] }] };
    expect(await countTokens(request)).toBeGreaterThan(1_000);
  });

  it("loads a vocabulary that CommonJS has wrapped in a second default", async () => {
    const wrapped = await import("gpt-tokenizer/bpeRanks/cl100k_base");
    vi.resetModules();
    vi.doMock("gpt-tokenizer/bpeRanks/cl100k_base", () => ({ default: wrapped }));
    expect(await (await import("./index.js")).countTokens("Hello world", { model: "gpt-4" })).toBe(2);
    vi.doUnmock("gpt-tokenizer/bpeRanks/cl100k_base");
  });

  it("names what is wrong with its input", async () => {
    await expect(countTokens(42)).rejects.toThrow("a string, or a request");
    await expect(countTokens("", { modle: "x" })).rejects.toThrow('no option "modle"');
    await expect(countTokens({ messages: [{ role: "user", content: null }] })).rejects.toThrow("its content must be");
    await expect(countTokens({ messages: [{ role: "user", content: [{ type: "audio" }] }] })).rejects.toThrow("audio");
  });
});
