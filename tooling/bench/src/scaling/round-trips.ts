import assert from "node:assert/strict";
import type { Call, Complete, Note } from "@llayer/core";
import { redisStores } from "@llayer/redis";
import { Redis } from "ioredis";
import type { Row } from "../row.js";
import { answer, answering, question, streaming } from "../upstream.js";
import { wholeStack } from "../whole-stack.js";
import { host, startRedis } from "./redis-server.js";

/** The commands that the server got during `work`, apart from those that scripts ran. */
async function commandsDuring(client: Redis, work: () => Promise<void>): Promise<number> {
  // A layer may settle after its call has resolved: let such commands through, before and after.
  const drain = async (): Promise<void> => {
    await client.ping();
    await new Promise(setImmediate);
  };
  await drain();
  const monitor = await client.monitor();
  try {
    let commands = 0;
    const ended = new Promise<void>((resolve) => {
      monitor.on("monitor", (_time: string, [name]: string[], source: string) => {
        if (name === "echo") resolve();
        else if (name !== "ping" && source !== "lua") commands++;
      });
    });
    await work();
    await drain();
    await client.echo("end");
    await ended;
    return commands;
  } finally {
    monitor.disconnect();
  }
}

async function ask(complete: Complete, content: string, expected: string, call?: Call): Promise<void> {
  const notes: Note[] = [];
  const { text } = await complete(
    { messages: [{ role: "user", content }] },
    { ...call, onNote: (note) => notes.push(note) },
  );
  assert.equal(text, expected);
  assert.deepEqual(
    notes.filter(({ type }) => type === "store-failed"),
    [],
  );
}

async function countOn(client: Redis): Promise<Row[]> {
  const long = streaming(10_000);
  const plain = wholeStack(answering, redisStores(client, { prefix: "plain" }));
  const streamed = wholeStack(long.fetch, redisStores(client, { prefix: "streamed" }));
  // The first calls give Redis its scripts.
  await ask(plain, question(), answer);
  await ask(streamed, question(), long.text, { onEvent() {} });

  const repeated = question();
  const miss = await commandsDuring(client, () => ask(plain, repeated, answer));
  const hit = await commandsDuring(client, () => ask(plain, repeated, answer));
  const longMiss = await commandsDuring(client, () => ask(streamed, question(), long.text, { onEvent() {} }));
  const row = { against: "a short call that misses", theirs: miss, unit: "trips" };
  return [
    { ...row, work: "Redis round trips, a reply of 10,000 chunks", ours: longMiss, goal: { atMost: 1 } },
    { ...row, work: "Redis round trips, a cache hit", ours: hit },
  ];
}

export async function redisRoundTrips(): Promise<Row[]> {
  const server = await startRedis();
  if (!server) {
    console.error("Skipped the Redis round trips: redis-server is not on the PATH.");
    return [];
  }
  const client = new Redis({ host, port: server.port });
  try {
    return await countOn(client);
  } finally {
    client.disconnect();
    server.stop();
  }
}
