import { type Call, completion, LlmError, type Note, type StreamEvent } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { checkLayer, mock } from "@llayer/testing";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { hedge } from "./index.js";

const request = { messages: [] };
const down = new LlmError("server", "Down.");

it("obeys the laws", () =>
  checkLayer(() => hedge({ afterMs: 1_000 }), {
    badOptions: { afterMs: () => hedge({ afterMs: -1 }), ratio: () => hedge({ afterMs: 1, ratio: 2 }) },
  }));

describe("on fake time", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  async function finish<T>(work: Promise<T>) {
    work.catch(() => {});
    await vi.runAllTimersAsync();
    return work;
  }

  it("leaves no timer and makes one attempt when the first is on time", async () => {
    const model = mock("Quick.", down);
    const complete = hedge({ afterMs: 100 })(model);
    await complete(request);
    await expect(complete(request)).rejects.toBe(down);
    expect([vi.getTimerCount(), model.calls.length]).toEqual([0, 2]);
  });

  it("aborts the loser, drops its events, and keeps the second attempt out of a shared flight", async () => {
    const calls: (Call | undefined)[] = [];
    const deaf = async (_: string, call?: Call) => {
      const attempt = calls.push(call);
      await call?.onEvent?.({ type: "usage", usage: { inputTokens: attempt, outputTokens: 0 } });
      await sleep(attempt === 1 ? 200 : 10);
      await call?.onEvent?.({ type: "text", text: `reply ${attempt}` });
      await sleep(attempt === 1 ? 0 : 500);
      return completion(`reply ${attempt}`);
    };
    const events: StreamEvent[] = [];
    const notes: Note[] = [];
    const call: Call = { onEvent: (event) => void events.push(event), onNote: (note) => notes.push(note) };
    const { text } = await finish(hedge<string>({ afterMs: (prompt) => prompt.length * 50 })(deaf)("hi", call));
    expect(text).toBe("reply 2");
    expect(events).toMatchObject([{ usage: { inputTokens: 2 } }, { text }]);
    expect(calls.map((seen) => seen?.signal?.aborted)).toEqual([true, false]);
    expect(calls.map((seen) => seen?.fresh)).toEqual([undefined, true]);
    expect(notes).toMatchObject([
      { type: "hedge", afterMs: 100 },
      { type: "won", attempt: 2 },
    ]);
  });

  it.each([{}, { onEvent() {} }])("survives either attempt's failure, but not both (%o)", async (call) => {
    const run = (...replies: object[]) => finish(hedge({ afterMs: 100 })(mock(...replies))(request, call));
    expect((await run({ delayMs: 150, error: down }, { delayMs: 200, text: "Second." })).text).toBe("Second.");
    expect((await run({ delayMs: 150, text: "First." }, down)).text).toBe("First.");
    await expect(run({ delayMs: 150, error: down }, new Error("Earlier."))).rejects.toBe(down);
  });

  it("does not hedge once output has left", async () => {
    const model = mock({ text: "Begun", error: down });
    await expect(finish(hedge({ afterMs: 100 })(model)(request, { onEvent: () => sleep(500) }))).rejects.toBe(down);
    expect(model.calls).toHaveLength(1);
  });

  it("aborts both attempts with the caller", async () => {
    const model = mock({ hang: true });
    const controller = new AbortController();
    setTimeout(() => controller.abort("gone"), 200);
    await expect(finish(hedge({ afterMs: 100 })(model)(request, { signal: controller.signal }))).rejects.toBe("gone");
    expect(model.calls.map(({ call }) => call?.signal?.reason)).toEqual(["gone", "gone"]);
  });

  it("holds second attempts to a share of calls when all are slow", async () => {
    const model = mock({ delayMs: 200, text: "Slow." });
    const complete = hedge({ afterMs: 100 })(model);
    for (let count = 0; count < 200; count++) await finish(complete(request));
    // Ten saved up, and a tenth for each call after the first, which found the allowance full.
    expect(model.calls.length - 200).toBe(29);
  });
});
