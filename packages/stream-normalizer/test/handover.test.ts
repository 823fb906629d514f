import type { Completion, Message } from "@llayer/core";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { describe, expect, it } from "vitest";
import { type Host, hosts, turnsOf } from "./handover-hosts.js";

const placeholder = "skip_thought_signature_validator";
const question: Message = { role: "user", content: "Weather?" };
const tools = [{ name: "weather", parameters: { type: "object", properties: { city: { type: "string" } } } }];

async function ask(host: Host, messages: Message[], response = Response.json(host.reply), site = "one") {
  let sent = "";
  const fetch = async (_url: string, init: RequestInit) => {
    sent = String(init.body);
    return response;
  };
  const complete = host.make({ apiKey: "made-up-key", baseUrl: `http://${site}.test/v1`, fetch });
  const reply: Completion = JSON.parse(JSON.stringify(await complete({ model: host.model, messages, tools })));
  return { sent, reply };
}

function answered(reply: Completion): Message[] {
  const results = reply.toolCalls.map(
    (made): Message => ({ role: "tool", toolCallId: made.id, content: `for ${made.arguments}` }),
  );
  return [{ role: "assistant", content: reply.parts }, ...results];
}

/** Checks what the format demands of these replies and their results, and gives the calls as they were sent. */
function expectWellFormed(host: Host, sent: string, replies: Completion[]) {
  const turns = turnsOf[host.format](JSON.parse(sent));
  const blocks = turns.flatMap(({ role, blocks }) => blocks.map((block) => ({ ...block, role })));
  const calls = blocks.filter((block) => block.kind === "call");
  const results = blocks.filter((block) => block.kind === "result");
  const made = replies.flatMap((reply) => reply.toolCalls);
  expect(calls.map((call) => call.input)).toEqual(made.map((call) => JSON.parse(call.arguments)));
  expect(results.map((result) => result.text)).toEqual(made.map((call) => `for ${call.arguments}`));
  expect(results.map((result) => result.id)).toEqual(calls.map((call) => call.id));
  if (host.ids) {
    for (const call of calls) expect(call.id).toMatch(host.ids);
    expect(new Set(calls.map((call) => call.id)).size).toBe(calls.length);
  }

  const isOpenai = host.format.startsWith("openai");
  const order = blocks.filter((block) => block.kind !== "other" || block.role !== "assistant").slice(1);
  expect(order.map((block) => `${block.role} ${block.kind}`)).toEqual(
    replies.flatMap(({ toolCalls }) => [
      ...toolCalls.map(() => "assistant call"),
      ...toolCalls.map(() => (isOpenai ? "tool result" : "user result")),
    ]),
  );
  if (!isOpenai)
    expect(turns.map((turn) => turn.role)).toEqual(["user", ...replies.flatMap(() => ["assistant", "user"])]);
  expect(sent).not.toMatch(/"(signature|thoughtSignature|encrypted_content)":(""|null)/);
  if (host.format !== "gemini") expect(sent).not.toContain(placeholder);
  return calls;
}

describe.each(hosts)("a conversation begun on $name", (first) => {
  it.each(hosts)("goes on with $name, and comes back", async (second) => {
    const { reply: opening } = await ask(first, [question]);
    expect(opening.toolCalls).toHaveLength(2);
    const history = [question, ...answered(opening)];

    const away = await ask(second, history);
    const calls = expectWellFormed(second, away.sent, [opening]);
    expect(away.sent.match(/SIG\w+/g) ?? []).toEqual(first === second && first.signature ? [first.signature] : []);
    if (second.format === "gemini") {
      expect(calls.map((call) => call.thoughtSignature)).toEqual([
        first === second ? first.signature : placeholder,
        undefined,
      ]);
    }
    expect((await ask(second, history)).sent).toBe(away.sent);

    const back = await ask(first, [...history, ...answered(away.reply)]);
    expectWellFormed(first, back.sent, [opening, away.reply]);
    const own = [first, second].filter((host) => host === first).flatMap((host) => host.signature ?? []);
    expect(back.sent.match(/SIG\w+/g) ?? []).toEqual(own);
  });

  it("shows no signature to the same adapter at another address", async () => {
    const { reply } = await ask(first, [question]);
    const { sent } = await ask(first, [question, ...answered(reply)], undefined, "two");
    expectWellFormed(first, sent, [reply]);
    expect(sent).not.toContain("SIG");
  });
});

function signaturesOf({ parts }: Completion): string[] {
  const found = JSON.stringify(parts.map((part) => part.opaque?.data)).matchAll(
    /"(?:signature|thoughtSignature|thought_signature|encryptedContent|redacted)":"([^"]+)"/g,
  );
  return [...found].map((match) => match[1]);
}

describeShared("wire", "recorded tool calls", () => {
  it("go on with every provider, and only their issuer sees their signatures", async () => {
    const recordings = wireExchanges().filter(({ expected }) => expected.toolCalls?.length);
    let signed = 0;
    for (const { file, format, body, bodyBase64, headers } of recordings) {
      const first = hosts.find((host) => host.format === format);
      const response = new Response(body ?? Buffer.from(bodyBase64, "base64"), { headers });
      const { reply } = await ask(first, [question], response);
      const signatures = signaturesOf(reply);
      signed += signatures.length;
      for (const second of hosts) {
        const { sent } = await ask(second, [question, ...answered(reply)]);
        expectWellFormed(second, sent, [reply]);
        const seen = signatures.filter((signature) => sent.includes(signature));
        expect(seen, `${file} to ${second.name}`).toEqual(second === first ? signatures : []);
      }
    }
    expect(signed).toBeGreaterThan(0);
  });
});
