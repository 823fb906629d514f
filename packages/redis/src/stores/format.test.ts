import { readFileSync } from "node:fs";
import { describeWith } from "@llayer/test-preset";
import { expect, it } from "vitest";
import { runAt, serverAndClient } from "../../test/server.js";
import { keyNamer } from "../keys.js";
import { breakerStore } from "./breakers.js";
import { budgetStore } from "./budgets.js";
import { cacheStore } from "./cache.js";
import { conversationStore } from "./conversations.js";
import { flagStore } from "./flags.js";
import { limitStore } from "./limits.js";
import { slotStore } from "./slots.js";

describeWith("redis", "stored formats", () => {
  it("opens a sample of every version 1 key", async () => {
    const { client } = await serverAndClient();
    const sample = JSON.parse(readFileSync(new URL("../../test/format-v1.json", import.meta.url), "utf8"));
    for (const [command, ...args] of sample) await client.call(command, ...args);
    const open = (store) =>
      store(
        runAt(client, () => Date.UTC(2030, 0)),
        keyNamer("llayer"),
      );

    expect(await open(cacheStore).get("n", "k")).toBe("answer");
    await open(cacheStore).invalidate("n", "user:1");
    expect(await client.keys("*cache*")).toEqual([]);

    expect(await open(conversationStore).read("n", "c")).toEqual({ revision: "r1", data: "history" });
    expect(await open(conversationStore).list("n", "o")).toEqual(["c"]);

    const charges = [{ key: "k", amount: 2, capacity: 10, windowMs: 60_000 }];
    const reserve = () => open(limitStore).reserveLimits("n", { id: "b", leaseMs: 0, charges });
    expect(await reserve()).toEqual({ granted: false, retryAfterMs: 59_500, key: "k" });
    await open(limitStore).settleLimits("n", { id: "a", charges });
    expect(await reserve()).toEqual({ granted: true });
    expect(await open(slotStore).acquireSlot("n", { key: "k", id: "b", leaseMs: 1000 }, 1)).toBe("busy");

    const counters = [{ key: "k", per: "day" }];
    expect(await open(budgetStore).settleBudget("n", { id: "b", amount: 9, counters })).toEqual([70]);
    expect(await open(budgetStore).readBudget("n", counters)).toMatchObject([{ spent: 70, reserved: 20 }]);

    expect(await open(breakerStore).circuits("n")).toEqual([{ key: "k", state: "open", retryAfterMs: 30_000 }]);
    expect(await open(flagStore).get("n")).toEqual({ k: "off" });
  });
});
