import { LlmError, type StreamEvent } from "@llayer/core";
import { expect, it } from "vitest";
import { mock } from "./mock.js";

const request = { model: "m", messages: [] };

it("plays its script, repeats the last reply and records every call", async () => {
  const error = new LlmError("server", "Down.");
  const model = mock(error, ({ model: name }) => `I am ${name}`, "last");
  const call = { fresh: true };
  await expect(model(request, call)).rejects.toBe(error);
  for (const text of ["I am m", "last", "last"]) expect(await model(request)).toMatchObject({ text, model: "m" });
  expect(model.calls).toHaveLength(4);
  expect(model.calls[0]).toEqual({ request, call });
});

it("can cycle or refuse when the script runs out", async () => {
  const cycling = mock(["a", "b"], { whenDone: "cycle" });
  for (const text of ["a", "b", "a"]) expect((await cycling(request)).text).toBe(text);
  const strict = mock(["a"], { whenDone: "throw" });
  await strict(request);
  await expect(strict(request)).rejects.toThrow("call 2 has no reply: the script has 1");
});

it("reads a list of parts as one reply", async () => {
  const model = mock([
    { type: "reasoning", text: "Hm." },
    { type: "text", text: "Yes." },
  ]);
  expect((await model(request)).parts).toHaveLength(2);
});

it("streams whole characters, then tool calls", async () => {
  const events: StreamEvent[] = [];
  const model = mock([{ text: "a🌊\nb", toolCalls: [{ name: "f" }] }], { chunkSize: 2 });
  const result = await model(request, { onEvent: (event) => void events.push(event) });
  const toolCall = { type: "tool-call", id: "call_1", name: "f", arguments: "{}" };
  expect(events).toEqual([
    { type: "text", text: "a🌊" },
    { type: "text", text: "\nb" },
    { ...toolCall, type: "tool-call-delta" },
    toolCall,
  ]);
  expect(result).toMatchObject({ toolCalls: [toolCall], finishReason: "tool-calls" });
});

it("fails after partial text, and hangs until aborted", async () => {
  const error = new Error("Cut.");
  const model = mock({ text: "Half", error }, { hang: true });
  const events: StreamEvent[] = [];
  await expect(model(request, { onEvent: (event) => void events.push(event) })).rejects.toBe(error);
  expect(events).toEqual([{ type: "text", text: "Half" }]);
  const signal = AbortSignal.timeout(2);
  await expect(model(request, { signal })).rejects.toMatchObject({ name: "TimeoutError" });
});

it("refuses a bad script or option at once", () => {
  expect(() => mock([])).toThrow('"replies"');
  expect(() => mock(["a"], { chunkSize: 0 })).toThrow('"chunkSize"');
});
