import { cache } from "@llayer/cache";
import { completion, LlmError } from "@llayer/core";
import { canned, fallback } from "@llayer/router";
import { mock } from "@llayer/testing";
import { expect, it, onTestFinished, vi } from "vitest";
import { asTool, toolLoop, vote } from "../index.js";

const request = { messages: [{ role: "user", content: "Pay." }] };
const down = new LlmError("overloaded", "Down.");

it("runs no tool call of a stale reply", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const pay = { parameters: { type: "object" }, run: vi.fn(() => "Paid.") };
  const model = mock({ toolCalls: [{ name: "pay" }] }, "Done.", down);
  const agent = toolLoop({ tools: { pay } })(cache({ ttlMs: 1_000, staleMs: 60_000 })(model));
  await agent(request);
  vi.advanceTimersByTime(2_000);
  await expect(agent(request)).rejects.toBe(down);
  expect(pay.run).toHaveBeenCalledOnce();
  expect(model.calls.at(-1).request.messages.at(-1).content).toContain("Not run: the reply was a stale one");
});

it("runs a canned reply's hand-off, and keeps the mark", async () => {
  const human = { parameters: { type: "object" }, run: () => "A person will write.", endsLoop: true };
  const handOff = canned(() => completion([{ type: "tool-call", id: "1", name: "human", arguments: "{}" }]));
  const reply = await toolLoop({ tools: { human } })(fallback([mock(down), handOff]))(request);
  expect(reply).toMatchObject({ text: "A person will write.", degraded: true });
});

it("marks what a tool of one's own made from a canned reply, for the model and in a hand-off", async () => {
  const run = async (_input, context) => (await canned("We are down")(request, context)).text;
  const loop = (endsLoop) =>
    toolLoop({ tools: { ask: { parameters: { type: "object" }, run, endsLoop } } })(
      mock({ toolCalls: [{ name: "ask" }] }, "Sorry."),
    )(request);
  expect((await loop(false)).messages[1].content).toMatch(/stand-in reply.*We are down/s);
  expect(await loop(true)).toMatchObject({ text: "We are down", degraded: true });
});

it("does not mark a sub-agent's vote that was won although one sample was canned", async () => {
  const voter = vote({ samples: 3 })(fallback([mock(down, "42"), canned("We are down")]));
  const tools = { ask: asTool(voter, { description: "Counts.", endsLoop: true }) };
  const reply = await toolLoop({ tools })(mock({ toolCalls: [{ name: "ask", arguments: { task: "6 x 7" } }] }))(
    request,
  );
  expect([reply.text, reply.degraded]).toEqual(["42", undefined]);
});
