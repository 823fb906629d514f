import assert from "node:assert/strict";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Row } from "../row.js";
import { question, streaming } from "../upstream.js";
import { wholeStack } from "../whole-stack.js";
import { linear } from "./linear.js";
import { watched } from "./watched.js";

const chunks = 10;

setFlagsFromString("--expose-gc");
const collectGarbage: () => void = runInNewContext("gc");

async function liveBytes(): Promise<number> {
  // What waits on a finalizer is freed only by a later pass.
  for (let pass = 0; pass < 3; pass++) {
    await new Promise(setImmediate);
    collectGarbage();
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

function gate(): { readonly opened: Promise<void>; open(): void } {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  return { opened, open };
}

/** The memory that `count` calls add while each is stopped halfway through its reply. */
async function megabytesOf(count: number): Promise<number> {
  const { fetch, text } = streaming(chunks);
  const allStopped = gate();
  const resume = gate();
  let stopped = 0;
  const complete = wholeStack(
    watched(fetch, async (read) => {
      if (read !== chunks / 2 + 1) return;
      if (++stopped === count) allStopped.open();
      await resume.opened;
    }),
  );
  const before = await liveBytes();
  const replies = Promise.all(
    Array.from({ length: count }, () =>
      complete({ messages: [{ role: "user", content: question() }] }, { onEvent() {} }),
    ),
  );
  await Promise.race([allStopped.opened, replies]);
  const during = await liveBytes();
  assert.equal(stopped, count);
  resume.open();
  for (const reply of await replies) assert.equal(reply.text, text);
  return (during - before) / 1e6;
}

export async function openStreams(): Promise<Row> {
  // The first streams also pay for what is compiled and loaded once.
  await megabytesOf(500);
  const few = await megabytesOf(500);
  const many = await megabytesOf(5_000);
  return { work: "5,000 open streams", ours: many, against: "500", theirs: few, unit: "MB", goal: linear };
}
