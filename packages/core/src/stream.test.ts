import { getEventListeners } from "node:events";
import { expect, it } from "vitest";
import { type Call, completion, stream } from "./index.js";

const text = (value) => ({ type: "text", text: value });
const turn = () => new Promise(setImmediate);
async function collect(reply, events = []) {
  for await (const event of reply) events.push(event);
  return events;
}

it("gives the events before an error, which is never unhandled", async () => {
  const error = new Error("broken");
  const reply = stream(async (_, call) => {
    await call.onEvent(text("a"));
    throw error;
  }, {});
  await turn(); // an unhandled rejection would fail the run here
  const events = [];
  await expect(collect(reply, events)).rejects.toBe(error);
  expect(events).toEqual([text("a")]);
});

it("settles unread, and leaves no listener", async () => {
  const { signal } = new AbortController();
  const source = async (_, call) => {
    for (let sent = 0; sent < 100; sent++) await call.onEvent(text("a"));
    return "done";
  };
  expect(await stream(source, {}, { signal }).completion).toBe("done");
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

it("slows the source to the reader, and aborts when the reader leaves", async () => {
  let sent = 0;
  const reply = stream(async (_, call) => {
    for (; sent < 1_000 && !call.signal.aborted; sent++) await call.onEvent(text("a"));
  }, {});
  for await (const _ of reply) {
    await turn();
    break;
  }
  await expect(reply.completion).rejects.toMatchObject({ name: "AbortError" });
  await turn();
  expect(sent).toBeLessThan(20);
});

it("walks away from work that ignores the signal, and drops its late events", async () => {
  const controller = new AbortController();
  let inner: Call;
  const reply = stream(
    (_, call) =>
      new Promise(() => {
        inner = call;
      }),
    {},
    { signal: controller.signal },
  );
  controller.abort("enough");
  inner.onEvent(text("late"));
  const events = [];
  await expect(collect(reply, events)).rejects.toBe("enough");
  expect(events).toEqual([]);
});

it("rejects with what the caller's onEvent threw", async () => {
  await expect(stream(async () => "a", {}, { onEvent: () => Promise.reject("mine") }).completion).rejects.toBe("mine");
});

it("makes events for a function that sends none since its last reset", async () => {
  const call = { type: "tool-call", id: "1", name: "f", arguments: "{}" };
  expect(await collect(stream(async () => completion([text("a"), call]), {}))).toEqual([text("a"), call]);
  for (const before of [[text("x"), { type: "reset" }], [{ type: "object", value: 1 }]]) {
    const source = async (_, { onEvent }) => {
      for (const event of before) await onEvent(event);
      return "a";
    };
    expect(await collect(stream(source, {}))).toEqual([...before, text("a")]);
  }
});
