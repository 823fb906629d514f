import { conversation } from "@llayer/context";
import { bannedTerms, guardrails } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { canned } from "@llayer/router";
import { mock } from "@llayer/testing";
import { describe, expect, it, vi } from "vitest";
import { asTool, toolLoop } from "../index.js";

const request = { messages: [{ role: "user", content: "Go." }] };
const tool = (run = () => "pong") => ({ parameters: { type: "object" }, run: vi.fn(run) });
const calls = (...names) => ({ toolCalls: names.map((name) => ({ name, arguments: { task: "Help." } })) });

async function eventsOf(complete) {
  const events = [];
  await complete(request, { onEvent: (event) => void events.push(event) });
  return events;
}

describe("stopWhen", () => {
  const stopWhen = ({ results }) => results.some(({ name, isError }) => name === "submit" && !isError);

  it("ends the loop once a step's tools have run", async () => {
    const model = mock(calls("ping"), calls("submit"), "Never.");
    const result = await toolLoop({ tools: { ping: tool(), submit: tool() }, stopWhen })(model)(request);
    expect(result).toMatchObject({ stopped: true, steps: 2, toolCalls: [{ name: "submit" }] });
    expect(result.messages.at(-1)).toMatchObject({ role: "tool", content: "pong" });
  });

  it("gives a server's client no call that has run", async () => {
    const agent = toolLoop({ tools: { submit: tool() }, stopWhen, toolEvents: false });
    expect(await agent(mock(calls("submit")))(request)).toMatchObject({ toolCalls: [], finishReason: "stop" });
  });

  it("does not hide a limit that kept the tools from running", async () => {
    const agent = toolLoop({ tools: { submit: tool() }, stopWhen: () => true, maxSteps: 1 });
    await expect(agent(mock(calls("submit")))(request)).rejects.toMatchObject({ code: "max-steps" });
  });
});

describe("prepareStep", () => {
  it("changes one step's model and tools, and a tool that is not offered does not run", async () => {
    const tools = { read: tool(), write: tool() };
    const [model, strong] = [mock(calls("write"), calls("write")), mock("Done.")];
    const changes = [{ model: "small", tools: ["read"] }, undefined, { complete: strong, tools: [] }];
    const agent = toolLoop({ tools, prepareStep: async ({ steps }) => changes[steps] })(model);
    const { messages } = await agent({ ...request, model: "usual" });
    const sent = [...model.calls, ...strong.calls].map(({ request: each }) => [
      each.model,
      each.tools.length,
      each.toolChoice,
    ]);
    expect(sent).toEqual([
      ["small", 1, undefined],
      ["usual", 2, undefined],
      ["usual", 2, "none"],
    ]);
    expect(messages[1].content).toBe("There is no such tool. The tools are: read.");
    expect(tools.write.run).toHaveBeenCalledOnce();
  });

  it("names a tool that the loop does not have", async () => {
    const agent = toolLoop({ tools: { read: tool() }, prepareStep: () => ({ tools: ["raed"] }) });
    await expect(agent(mock())(request)).rejects.toThrow('"tools" must be a list, each item "read"');
  });
});

describe("resultEvents", () => {
  it("streams each result between its call and the next step", async () => {
    const agent = toolLoop({ tools: { ping: tool() }, resultEvents: true });
    const events = await eventsOf(
      agent(mock(calls("ping", "nope"), { ...calls("ping"), finishReason: "length" }, "Hi")),
    );
    const shown = events.filter(({ type }) => ["tool-result", "step"].includes(type));
    expect(shown).toEqual(
      expect.arrayContaining([{ type: "tool-result", id: "call_1", name: "ping", content: "pong" }]),
    );
    expect(shown.map(({ type }) => type)).toEqual(["tool-result", "tool-result", "step", "tool-result", "step"]);
  });

  it("lets pii and guards above the loop read a result before the caller does", async () => {
    const agent = toolLoop({ tools: { ping: tool(() => "Heron: ann@example.com") }, resultEvents: true });
    const run = (layer) => eventsOf(layer(agent(mock(calls("ping"), "Hi"))));
    expect((await run(pii({ output: true }))).find(({ type }) => type === "tool-result").content).not.toContain("ann@");
    await expect(run(guardrails({ output: [bannedTerms(["Heron"])] }))).rejects.toMatchObject({ kind: "blocked" });
  });

  it("starts no more tools once the listener has failed, and records those that ran", async () => {
    const [ping, onStep, error] = [tool(), vi.fn(), new Error("Gone.")];
    const agent = toolLoop({ tools: { ping }, resultEvents: true, concurrency: 1, onStep })(
      mock(calls("ping", "ping")),
    );
    const onEvent = ({ type }) => (type === "tool-result" ? Promise.reject(error) : undefined);
    await expect(agent(request, { onEvent })).rejects.toBe(error);
    expect(onStep.mock.calls[0][0].slice(1)).toMatchObject([{ content: "pong" }, { isError: true }]);
    expect(ping.run).toHaveBeenCalledOnce();
  });
});

it("tells onStep of every tool that ran before an abort", async () => {
  const controller = new AbortController();
  const stopped = ({ signal }) => new Promise((resolve) => signal.addEventListener("abort", resolve));
  const tools = {
    quick: tool(),
    late: tool((_input, context) => stopped(context).then(() => "Paid.")),
    cut: tool((_input, context) => stopped(context).then(() => Promise.reject(new Error("Aborted.")))),
    never: tool(),
  };
  const onStep = vi.fn();
  const agent = toolLoop({ tools, onStep, concurrency: 2 })(mock(calls("quick", "late", "cut", "never")));
  const running = agent(request, { signal: controller.signal });
  await vi.waitFor(() => expect(tools.cut.run).toHaveBeenCalled());
  controller.abort("enough");
  await expect(running).rejects.toBe("enough");
  expect(onStep.mock.calls[0][0].slice(1).map(({ content }) => content)).toEqual([
    "pong",
    "Paid.",
    "The tool failed: Aborted.",
    "Not run: the loop was stopped.",
  ]);
});

describe("a sub-agent", () => {
  const cut = mock({ text: "Hal", finishReason: "length" });
  const waiting = toolLoop({ tools: { ping: tool() }, approve: () => "wait" })(mock(calls("ping")));
  const supervise = (helper) => toolLoop({ tools: { helper } })(mock(calls("helper"), "Sorry."));

  it.each([
    ["degraded", canned("We are down")],
    ["length", cut],
    ["empty", mock("")],
    ["waits for approval", waiting],
  ])("whose reply is no answer (%s) has failed", async (why, complete) => {
    const { messages } = await supervise(asTool(complete, { description: "Helps." }))(request);
    expect(messages[1]).toMatchObject({ isError: true, content: expect.stringContaining(why) });
  });

  it.each([
    [canned("We are down"), { text: "We are down", degraded: true }],
    [cut, { text: "Hal", finishReason: "length" }],
    [mock(""), { text: "Sorry." }],
  ])("keeps its marks in a hand-off, and hands off no silence (%#)", async (complete, expected) => {
    expect(await supervise(asTool(complete, { description: "Helps.", endsLoop: true }))(request)).toMatchObject(
      expected,
    );
  });

  it.each(["conversation", "thread"])("leaves the history under its parent's %s clean", async (by) => {
    const chat = conversation({ by });
    const helper = chat(mock("Helped."));
    const ask = (metadata) => tool((_input, context) => helper(request, { ...context, ...(metadata && { metadata }) }));
    const tools = { helper: asTool(helper, { description: "Helps." }), own: ask(), apart: ask({ [by]: "side" }) };
    await chat(toolLoop({ tools })(mock(calls("helper", "own", "apart"), "Done.")))(request, {
      metadata: { [by]: "c" },
    });
    const texts = async (id) => (await chat.history(id)).map(({ content }) => content[0].text);
    expect([await texts("c"), await texts("side")]).toEqual([
      ["Go.", "Done."],
      ["Go.", "Helped."],
    ]);
  });
});
