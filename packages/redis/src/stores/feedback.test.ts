import { readFileSync } from "node:fs";
import { completion } from "@llayer/core";
import { feedback, prompt, registry } from "@llayer/prompts";
import { describeWith } from "@llayer/test-preset";
import { expect, it } from "vitest";
import { clientOf, serverAndClient } from "../../test/server.js";
import { redisStores } from "../index.js";

describeWith("redis", "prompts in Redis", () => {
  it("opens a sample of version 1 feedback, and replaces a rating in it", async () => {
    const { client } = await serverAndClient();
    const sample = JSON.parse(readFileSync(new URL("../../test/feedback-v1.json", import.meta.url), "utf8"));
    for (const [command, ...args] of sample) await client.call(command, ...args);
    const ratings = feedback({ store: redisStores(client).feedback, name: "app" });
    expect(await ratings.record("c", { solved: false })).toBe(true);
    expect(await ratings.compare("p")).toMatchObject([
      {
        version: "1",
        calls: 1,
        rated: 1,
        quality: { mean: 0.5 },
        scores: { solved: { rated: 1, mean: 0 } },
        latencyMs: { p50: expect.closeTo(0.25) },
        meanCostUsd: 0.25,
      },
    ]);
  });

  it("registers, ramps, rates and rolls back from separate connections", async () => {
    const { server } = await serverAndClient();
    const [admin, web] = [0, 1].map(() => {
      const stores = redisStores(clientOf(server.port), { timeoutMs: 10_000 });
      const prompts = [prompt({ name: "p", template: "Old" })];
      return {
        prompts: registry({ prompts, store: stores.flags, name: "app", cacheMs: 0 }),
        ratings: feedback({ store: stores.feedback, name: "app" }),
      };
    });
    const complete = web.ratings.track(async ({ messages }) => completion(`${messages[0].content}`));
    const ask = (user) => web.prompts.run("p", complete, {}, { metadata: { user, callId: user } });
    const users = Array.from({ length: 100 }, (_, at) => `u${at}`);

    await admin.prompts.register(prompt({ name: "p", version: "2", template: "Worse 🌊" }));
    for (const share of [10, 50]) await admin.prompts.release("p", { 1: 100 - share, 2: share });
    const rate = async (user) => admin.ratings.record(user, { solved: (await ask(user)).text === "Old" });
    expect(await Promise.all(users.map(rate))).not.toContain(false);
    const { solved } = await admin.ratings.lift("p", { from: "1", to: "2" });
    expect(solved).toMatchObject({ lift: { mean: -1 }, verdict: "lower" });

    await admin.prompts.release("p", "2");
    expect((await ask("u1")).text).toBe("Worse 🌊");
    await admin.prompts.rollback("p");
    expect(new Set((await Promise.all(users.map(ask))).map((reply) => reply.prompt.version))).toEqual(new Set("1"));
  }, 30_000);

  it("swaps a flag that was written by hand, without quotation marks", async () => {
    const { client } = await serverAndClient();
    await client.hset("llayer:v1:{flags:n}", "k", '{"v":1}');
    expect(await redisStores(client).flags.swap("n", "k", '{"v":1}', "new")).toBe(true);
  });
});
