import Anthropic from "@anthropic-ai/sdk";
import { type Complete, completion, LlmError, type StreamEvent } from "@llayer/core";
import { retry } from "@llayer/retry";
import { asFetch } from "@llayer/server";
import { checkLayer, mock } from "@llayer/testing";
import OpenAI from "openai";
import { expect, it, vi } from "vitest";
import { z } from "zod";
import { asTool } from "./as-tool.js";
import { toolLoop } from "./tool-loop.js";

const request = { messages: [{ role: "user", content: "Go." }] } as const;
const none = { type: "object" } as const;
const paid = { usage: { inputTokens: 10, outputTokens: 1 }, cost: 0.25 };
const calls = (name: string, input: object | string = {}) => ({ ...paid, toolCalls: [{ name, arguments: input }] });
const done = { ...paid, text: "Done." };
const ping = () => ({ parameters: none, run: vi.fn(() => "pong") });

function listen() {
  const events: StreamEvent[] = [];
  return { events, types: () => events.map(({ type }) => type), onEvent: (e: StreamEvent) => void events.push(e) };
}

it("obeys the laws", () =>
  checkLayer(() => toolLoop({ tools: { ping: ping() } }), {
    runs: 3,
    badOptions: { maxSteps: () => toolLoop({ tools: { ping: ping() }, maxSteps: 0 }) },
  }));

it("answers every call in order, whatever goes wrong with it", async () => {
  const toolCalls = [
    { name: "double", arguments: { n: 2 } },
    { name: "double", arguments: { n: "two" } },
    { name: "double", arguments: '{"n":' },
    { name: "double", arguments: { n: 13 } },
    { name: "double", arguments: { n: 14 } },
    { name: "constructor" },
    { name: "broken" },
    { name: "long" },
  ];
  const model = mock({ ...paid, toolCalls }, done);
  const result = await toolLoop({
    tools: {
      double: { parameters: z.object({ n: z.number() }), run: ({ n }) => ({ twice: n * 2 }) },
      broken: { parameters: none, run: () => Promise.reject(new Error("Disk full.")) },
      long: { parameters: none, run: () => `x${"🌊".repeat(500)}` },
    },
    maxResultChars: 100,
    approve(pending) {
      if (pending.name !== "double") return true;
      if (pending.input.n === 14) throw new Error("Nobody there.");
      return pending.input.n !== 13 || { denied: "Unlucky." };
    },
  })(model)(request);

  const failed = (text: string) => ({ isError: true, content: expect.stringContaining(text) });
  const sent = model.calls[1]?.request.messages ?? [];
  expect(sent.slice(2)).toMatchObject(
    [
      { content: '{"twice":4}' },
      failed("- n: "),
      failed("must be a JSON object"),
      failed("Unlucky."),
      failed("denied"),
      failed("no such tool"),
      failed("Disk full."),
      { content: `x${"🌊".repeat(49)}\n[Cut: these are the first 99 of 1001 characters.]` },
    ].map((fields, index) => ({ ...fields, toolCallId: `call_${index + 1}` })),
  );
  expect(sent[1]?.content[2]).toMatchObject({ arguments: "{}" });
  expect(result).toMatchObject({ text: "Done.", steps: 2, cost: 0.5, usage: { inputTokens: 20 } });
  expect(result.messages.slice(0, -1)).toEqual(sent.slice(1));
});

it("runs a bounded number at once, and starts no more after an abort", async () => {
  const controller = new AbortController();
  const users: unknown[] = [];
  const model = mock({ toolCalls: Array(5).fill({ name: "wait" }) });
  const pending = toolLoop({
    concurrency: 2,
    tools: {
      wait: {
        parameters: none,
        run: (_input, { signal, metadata }) =>
          new Promise((resolve) => {
            users.push(metadata?.user);
            signal?.addEventListener("abort", resolve);
          }),
      },
    },
  })(model)(request, { signal: controller.signal, metadata: { user: "u1" } });
  await vi.waitFor(() => expect(users).toHaveLength(2));
  controller.abort("enough");
  await expect(pending).rejects.toBe("enough");
  expect(users).toEqual(["u1", "u1"]);
});

it.each([
  ["max-steps", { maxSteps: 2 }, calls("ping"), 2],
  ["max-usd", { maxUsd: 0.6 }, calls("ping"), 3],
  ["unknown-cost", { maxUsd: 5 }, { toolCalls: [{ name: "ping" }] }, 1],
])("stops at %s with a conversation that can go on", async (code, limits, reply, steps) => {
  const tool = ping();
  const error = await toolLoop({ tools: { ping: tool }, ...limits })(mock(reply))(request).catch((thrown) => thrown);
  expect(error).toMatchObject({ kind: "budget", code, retryable: false });
  expect(error.partial.messages).toHaveLength(2 * steps);
  expect(error.partial.messages.at(-1)).toMatchObject({ role: "tool", isError: true });
  expect(tool.run).toHaveBeenCalledTimes(steps - 1);
});

it("does not run a call from a reply that was cut short", async () => {
  const tool = ping();
  await toolLoop({ tools: { ping: tool } })(mock({ ...calls("ping"), finishReason: "length" }, done))(request);
  expect(tool.run).not.toHaveBeenCalled();
});

it("streams steps and running totals over a function that emits nothing", async () => {
  const model = mock(calls("ping"), done);
  const silent: Complete = (asked) => model(asked);
  const { events, types, onEvent } = listen();
  await toolLoop({ tools: { ping: ping() } })(silent)({ ...request, toolChoice: "required" }, { onEvent });
  expect(types()).toEqual(["tool-call", "usage", "step", "text", "usage"]);
  expect(events.at(-1)).toMatchObject({ usage: { inputTokens: 20 } });
  expect(model.calls.map((made) => made.request.toolChoice)).toEqual(["required", undefined]);
});

it("keeps earlier steps when a later one starts over", async () => {
  const tool = ping();
  const model = mock(calls("ping"), { text: "Do", error: new LlmError("network", "Cut.") }, done);
  const { types, onEvent } = listen();
  const agent = toolLoop({ tools: { ping: tool } })(retry({ baseMs: 1 })(model));
  const { messages } = await agent(request, { onEvent, restartable: true });
  expect(types().slice(types().indexOf("step"))).toEqual(["step", "text", "reset", "text", "usage"]);
  expect(tool.run).toHaveBeenCalledOnce();
  expect(messages[1]).toMatchObject({ content: "pong" });
  expect(model.calls[2]?.request).toEqual(model.calls[1]?.request);
});

it("sends a paused turn back intact", async () => {
  const { parts } = completion([{ type: "reasoning", text: "Hm.", opaque: { issuer: "a", data: { signature: "s" } } }]);
  const model = mock({ parts, finishReason: "other", rawFinishReason: "pause_turn" }, done);
  await toolLoop({ tools: { ping: ping() } })(model)(request);
  expect(model.calls[1]?.request.messages.slice(1)).toEqual([{ role: "assistant", content: parts }]);
});

it.each([
  ["answers", done, 1],
  ["fails", new LlmError("server", "Down."), 0.75],
])("counts a nested loop that %s", async (_what, last, cost) => {
  const inner = toolLoop({ tools: { ping: ping() } })(mock(calls("ping"), last));
  const outer = toolLoop({ tools: { helper: asTool(inner, { description: "Helps." }) } });
  expect((await outer(mock(calls("helper", { task: "Ping." }), done))(request)).cost).toBe(cost);
});

it("hands off to a specialist, whose answer ends the loop", async () => {
  const billing = asTool(mock({ ...paid, text: "Refunded." }), { description: "Billing.", endsLoop: true });
  const { events, onEvent } = listen();
  const triage = toolLoop({ tools: { billing }, maxSteps: 1 })(mock(calls("billing", { task: "Refund." })));
  expect(await triage(request, { onEvent })).toMatchObject({ text: "Refunded.", toolCalls: [], cost: 0.5 });
  expect(events.slice(-3, -1)).toEqual([{ type: "step" }, { type: "text", text: "Refunded." }]);
});

it("shows a server's clients their own tool calls and none of the loop's", async () => {
  const mixed = { toolCalls: [{ name: "ping" }, { name: "locate" }] };
  const model = mock([mixed, calls("locate")], { whenDone: "cycle" });
  const fetch = asFetch(toolLoop({ tools: { ping: ping() }, toolEvents: false })(model));
  const client = { apiKey: "made-up", authToken: null, maxRetries: 0, fetch };
  const asked = { model: "m", messages: [...request.messages] };

  const chat = await new OpenAI({ ...client, baseURL: "http://127.0.0.1/v1" }).chat.completions
    .stream({ ...asked, tools: [{ type: "function", function: { name: "locate", parameters: none } }] })
    .finalMessage();
  expect(chat.tool_calls).toMatchObject([{ function: { name: "locate" } }]);

  const message = await new Anthropic({ ...client, baseURL: "http://127.0.0.1" }).messages
    .stream({ ...asked, max_tokens: 50, tools: [{ name: "locate", input_schema: none }] })
    .finalMessage();
  expect(message.content).toMatchObject([{ type: "tool_use", name: "locate" }]);
  expect(model.calls[1]?.request.messages.slice(2)).toMatchObject([{ content: "pong" }, { isError: true }]);
});
