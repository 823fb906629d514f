import type { ChatRequest, Message, Part } from "@llayer/core";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { checkProvider } from "@llayer/testing";
import { expect, it } from "vitest";
import { apiKey, sent } from "../test/exchange.js";
import { gemini } from "./index.js";
import type { Content, GenerateBody, WirePart } from "./wire.js";

/** Rewrites a recorded body into the spellings that we chose, where the API takes several. */
function respelled(body: object): GenerateBody & { cachedContent?: string } {
  const renamed: Record<string, string> = { parameters: "parametersJsonSchema", responseSchema: "responseJsonSchema" };
  const json = JSON.stringify(body).replace(
    /"(\w+)":/g,
    (_, name: string) => `"${renamed[name] ?? name.replace(/_(\w)/g, (__, letter) => letter.toUpperCase())}":`,
  );
  const parsed = JSON.parse(json, (name, value) => {
    if (name === "responseModalities") return undefined;
    if (name === "systemInstruction") return { parts: value.parts };
    if (name === "thinkingLevel") return value.toUpperCase();
    return name === "response" ? { output: JSON.stringify(value) } : value;
  });
  return { generationConfig: {}, ...parsed };
}

function partOf({ text = "", thought, thoughtSignature, inlineData, functionCall }: WirePart): Part {
  const opaque = thoughtSignature ? { issuer: "gemini", data: { thoughtSignature } } : undefined;
  if (inlineData) return { type: "image", url: `data:${inlineData.mimeType};base64,${inlineData.data}` };
  if (!functionCall) return { type: thought ? "reasoning" : "text", text, opaque };
  const { name, args } = functionCall;
  return { type: "tool-call", id: name, name, arguments: JSON.stringify(args), opaque };
}

function messagesOf({ role, parts }: Content): Message[] {
  const results = parts.flatMap(({ functionResponse: result }): Message[] =>
    result && "output" in result.response
      ? [{ role: "tool", toolCallId: result.name, content: result.response.output }]
      : [],
  );
  return results.length > 0 ? results : [{ role: role === "model" ? "assistant" : "user", content: parts.map(partOf) }];
}

function requestOf(model: string | undefined, body: ReturnType<typeof respelled>): ChatRequest {
  const { maxOutputTokens, responseMimeType, responseJsonSchema, thinkingConfig } = body.generationConfig;
  const system = body.systemInstruction?.parts.map((part): Message => ({ role: "system", content: [partOf(part)] }));
  return {
    model,
    messages: [...(system ?? []), ...body.contents.flatMap(messagesOf)],
    maxTokens: maxOutputTokens,
    tools: body.tools?.[0]?.functionDeclarations.map((tool) => ({ ...tool, parameters: tool.parametersJsonSchema })),
    responseFormat: responseMimeType && { type: "json", schema: responseJsonSchema },
    reasoning: thinkingConfig && {
      effort: thinkingConfig.thinkingLevel?.toLowerCase(),
      maxTokens: thinkingConfig.thinkingBudget,
    },
    providerOptions: { gemini: { cachedContent: body.cachedContent } },
  };
}

describeShared("wire", "recorded exchanges", () => {
  it("reads every recorded reply, whole and cut at random bytes", async () => {
    await checkProvider((fetch) => gemini({ apiKey, fetch }), wireExchanges("gemini"));
  }, 60_000);

  it("sends what the recorded requests sent", async () => {
    const requests = wireExchanges("gemini").flatMap(({ request, file }) => (request ? [{ ...request, file }] : []));
    expect(requests.length).toBeGreaterThan(0);
    for (const { url, body, file } of requests) {
      const recorded = respelled(body);
      const path = url.slice(url.lastIndexOf("/models/"));
      const model = /^\/models\/(.+):/.exec(path)?.[1];
      const ours = await sent(requestOf(model, recorded), path.includes(":stream"));
      if (model?.startsWith("gemini-3") && recorded.generationConfig.thinkingConfig?.thinkingBudget) {
        // Gemini 3 still takes a budget, but we send it the level that Google asks for.
        recorded.generationConfig.thinkingConfig = { includeThoughts: true, thinkingLevel: expect.any(String) };
      }
      expect(ours.url?.endsWith(path), file).toBe(true);
      expect(ours.body, file).toEqual(recorded);
    }
  });
});
