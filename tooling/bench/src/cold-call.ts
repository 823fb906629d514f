import assert from "node:assert/strict";
import { inOwnProcess } from "./own-process.js";
import { inTurns, timed, type Work } from "./race.js";
import type { Row } from "./row.js";
import { answer, answering, apiKey, baseUrl, messages, model } from "./upstream.js";

const calls = 1_000;

/** Microseconds a call over a process's first calls, with whatever they load and compile. */
async function firstCalls(call: Work): Promise<number> {
  // Node loads its fetch classes on first use, which is neither contender's doing.
  await (await answering()).text();
  const took = await timed(call, calls);
  assert.equal(await call(), answer);
  return took;
}

export async function coldStack(): Promise<number> {
  const ours = (await import("./whole-stack.js")).wholeStack(answering);
  return firstCalls(async () => (await ours({ messages: messages() })).text);
}

export async function coldSdk(): Promise<number> {
  const { OpenAI } = await import("openai");
  const { completions } = new OpenAI({ apiKey, baseURL: baseUrl, fetch: answering }).chat;
  return firstCalls(
    async () => (await completions.create({ model, messages: messages() })).choices[0]?.message.content,
  );
}

export async function coldCall(): Promise<Row[]> {
  const took = await inTurns(5, {
    ours: () => inOwnProcess<number>("coldStack"),
    theirs: () => inOwnProcess<number>("coldSdk"),
  });
  const work = "One short call, the whole stack, cold: a process's first 1,000";
  return [{ work, ...took, against: "`openai`, bare", unit: "µs" }];
}
