import { expect, it, vi } from "vitest";
import type { Call } from "../call.js";
import type { StreamEvent } from "../chat.js";
import { emitEvents } from "./events.js";
import { judgeAttempts } from "./judged.js";

const text = (value: string): StreamEvent => ({ type: "text", text: value });
const say = async (reply: string, call?: Call) => {
  await emitEvents([text("broken"), { type: "reset" }, text(reply)], call);
  return reply;
};

it.each([false, true])("shows only accepted text when told to hold (restartable: %s)", async (restartable) => {
  const events: StreamEvent[] = [];
  const attempts = judgeAttempts({ restartable, onEvent: (event) => void events.push(event) }, { hold: true });
  expect(await attempts.judge(say, "bad", () => false)).toEqual({ accepted: false, result: "bad" });
  expect(await attempts.judge(say, "good", async () => true)).toEqual({ accepted: true, result: "good" });
  expect(events).toEqual([text("good")]);
});

it("evicts what is not accepted, even if eviction fails, and passes evictors upward", async () => {
  const evict = vi.fn(() => Promise.reject(new Error("The cache is down.")));
  const onCached = vi.fn();
  const cached = async (reply: string, call?: Call) => {
    call?.onCached?.(evict);
    return reply;
  };
  const attempts = judgeAttempts({ onCached });
  await attempts.judge(cached, "good", () => true);
  expect(evict).not.toHaveBeenCalled();
  expect((await attempts.judge(cached, "bad", () => false)).accepted).toBe(false);
  await expect(attempts.judge(cached, "odd", () => Promise.reject("fault"))).rejects.toBe("fault");
  expect(evict).toHaveBeenCalledTimes(2);
  expect(onCached.mock.calls).toEqual([[evict], [evict], [evict]]);
});

it("does not wait for a verdict once the caller has gone", async () => {
  const controller = new AbortController();
  const never = () => new Promise<boolean>(() => controller.abort("gone"));
  await expect(judgeAttempts({ signal: controller.signal }).judge(say, "reply", never)).rejects.toBe("gone");
});
