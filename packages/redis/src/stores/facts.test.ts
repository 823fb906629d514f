import { readFileSync } from "node:fs";
import { describeWith } from "@llayer/test-preset";
import { mock } from "@llayer/testing";
import { longTermMemory, toolLoop } from "@llayer/workflows";
import { expect, it, vi } from "vitest";
import { clientOf, serverAndClient } from "../../test/server.js";
import { redisStores } from "../index.js";

const call = { metadata: { tenant: "acme", user: "u1" } };
const embed = async () => [1, 0];
const memoryOn = (client, options = {}) =>
  longTermMemory({ embed, name: "app", store: redisStores(client, { timeoutMs: 5000 }).facts, ...options });

function gate(value) {
  let open: () => void;
  const opened = new Promise((resolve) => {
    open = () => resolve(value);
  });
  return { wait: vi.fn(() => opened), open };
}

describeWith("redis", "facts", () => {
  it("opens a version 1 sample", async () => {
    const { client } = await serverAndClient();
    const sample = JSON.parse(readFileSync(new URL("../../test/facts-v1.json", import.meta.url), "utf8"));
    for (const [command, ...args] of sample) await client.call(command, ...args);
    expect(await memoryOn(client).recall("ferry", call)).toMatchObject([{ text: "Takes the ferry.", similarity: 1 }]);
    const owner = /app:(\w+)/.exec(sample[0][1])[1];
    expect(await redisStores(client).facts.open("app", owner, "other", 1000)).toBe("e1");
  });

  it("leaves no key when one process erases a user whom another is still embedding", async () => {
    const { server, client } = await serverAndClient();
    const slow = gate([1, 0]);
    const remembering = memoryOn(client, { embed: slow.wait }).remember("Lives in Paris.", call);
    await vi.waitFor(() => expect(slow.wait).toHaveBeenCalled());
    await memoryOn(clientOf(server.port)).erase(call);
    slow.open();
    await remembering;
    expect(await client.keys("*")).toEqual([]);
  });

  it("keeps nothing from a turn that began before another process erased its user", async () => {
    const { server, client } = await serverAndClient();
    const [memory, other] = [memoryOn(client), memoryOn(clientOf(server.port))];
    const run = async (_input, context) => {
      await other.erase(call);
      return memory.remember("Lives in Paris.", context);
    };
    const loop = toolLoop({ tools: { keep: { parameters: { type: "object" }, run } } });
    const asked = { messages: [{ role: "user", content: "I live in Paris." }] };
    const { messages } = await memory(loop(mock({ toolCalls: [{ name: "keep" }] }, "Noted.")))(asked, call);
    expect(messages[1].isError).toBeUndefined();
    expect(await client.keys("*")).toEqual([]);
  });

  it("compares again when two processes learn contradicting facts at once", async () => {
    const { server, client } = await serverAndClient();
    const pair = (first, second) => JSON.stringify({ pairs: [{ first, second }] });
    await memoryOn(client).remember("Likes tea.", call);
    const slow = gate(undefined);
    const judge = mock('{"pairs":[]}', pair(2, 3));
    const model = (request, each) => slow.wait().then(() => judge(request, each));
    const first = memoryOn(client, { model }).remember("Lives in Paris.", call);
    await vi.waitFor(() => expect(slow.wait).toHaveBeenCalled());
    const other = memoryOn(clientOf(server.port), { model: mock('{"facts":["Lives in Rome."]}', '{"pairs":[]}') });
    await other.learn([{ role: "user", content: "I moved to Rome." }], call, { at: Date.now() + 1000 });
    slow.open();
    await first;
    expect((await other.list(call)).map(({ text }) => text)).toEqual(["Likes tea.", "Lives in Rome."]);
  });

  it("names a damaged fact without quoting it, and can still erase it", async () => {
    const { client } = await serverAndClient();
    const memory = memoryOn(client);
    const { id } = await memory.remember("Lives in Paris.", call);
    const [key] = await client.keys("*:facts");
    await client.hset(key, id, '{"text":"Paris');
    await expect(memory.list(call)).rejects.toThrow(/^A fact in Redis is damaged/);
    expect(await memory.erase(call)).toBe(1);
  });
});
