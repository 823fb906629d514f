import type { Complete } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { bedrock } from "@llayer/providers-bedrock";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { expect, it } from "vitest";
import { toolLoop } from "./tool-loop.js";

type Adapter = (options: { apiKey: string; baseUrl: string; fetch: typeof fetch }) => Complete;

// For each format: its adapter, and where a request holds a call's id and the id that a result answers.
const formats: [Parameters<typeof wireExchanges>[0], Adapter, RegExp, RegExp][] = [
  ["openai-chat", (o) => openai({ ...o, api: "chat" }), /"id":"([^"]+)"/g, /"tool_call_id":"([^"]+)"/g],
  [
    "openai-responses",
    (o) => openai({ ...o, api: "responses" }),
    /"function_call",[^{}]*?"call_id":"([^"]+)"/g,
    /"function_call_output",[^{}]*?"call_id":"([^"]+)"/g,
  ],
  ["anthropic", anthropic, /"tool_use","id":"([^"]+)"/g, /"tool_use_id":"([^"]+)"/g],
  ["gemini", gemini, /"functionCall":{[^{}]*?"name":"([^"]+)"/g, /"functionResponse":{[^{}]*?"name":"([^"]+)"/g],
  [
    "bedrock",
    (o) => bedrock({ ...o, region: "us-east-1" }),
    /"toolUse":{"toolUseId":"([^"]+)"/g,
    /"toolResult":{"toolUseId":"([^"]+)"/g,
  ],
];

describeShared("wire", "recorded tool conversations", () => {
  for (const [format, adapter, callIds, answeredIds] of formats) {
    const own = wireExchanges(format).filter(({ file }) => /\/(openai|anthropic|bedrock)-|^gemini/.test(file));
    for (const first of own.filter(({ expected }) => expected.toolCalls?.length)) {
      it(`completes ${first.file}`, async () => {
        const mode = first.file.includes("-stream-") ? "-stream-" : "-json-";
        const second = own.find(({ file }) => file.includes(mode) && file.endsWith("tool-result.json"));
        if (!second) throw new Error("There is no recorded reply to a tool result.");
        const bodies: string[] = [];
        const complete = adapter({
          apiKey: "made-up",
          baseUrl: "http://127.0.0.1",
          async fetch(input, init) {
            bodies.push(await new Request(input, init).text());
            const { body, bodyBase64 = "", headers } = bodies.length === 1 ? first : second;
            return new Response(body ?? Buffer.from(bodyBase64, "base64"), { headers });
          },
        });
        const expected = first.expected.toolCalls as { name: string; arguments: unknown }[];
        const ran: unknown[] = [];
        const tool = (name: string) => ({
          parameters: { type: "object" },
          run: (input: unknown) => `outcome-${ran.push({ name, arguments: input })}`,
        });
        const tools = Object.fromEntries(expected.map(({ name }) => [name, tool(name)]));

        const result = await toolLoop({ tools })(complete)(
          { model: String(first.request?.body.model ?? "recorded"), messages: [{ role: "user", content: "Go." }] },
          mode === "-stream-" ? { onEvent() {} } : {},
        );

        expect(ran).toEqual(expected);
        expect(result.text).toBe(second.expected.text);
        expect(result.usage?.inputTokens).toBe(
          Number(first.expected.inputTokens) + Number(second.expected.inputTokens),
        );
        const sent = bodies[1] ?? "";
        const found = (pattern: RegExp, text = sent) => Array.from(text.matchAll(pattern), (match) => match[1]);
        expect(found(callIds)).toHaveLength(expected.length);
        expect(found(answeredIds)).toEqual(found(callIds));
        expect(found(/outcome-(\d+)/g)).toEqual(expected.map((_call, index) => String(index + 1)));
        const signatures = found(/"(?:signature|thoughtSignature|encrypted_content)": ?"([^"]+)"/g, first.body ?? "");
        // A Responses stream encrypts the same reasoning anew in each event that holds it.
        expect(signatures.some((signature) => sent.includes(`"${signature}"`))).toBe(signatures.length > 0);
      });
    }
  }
});
