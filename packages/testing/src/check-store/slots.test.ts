import type { SlotStore } from "@llayer/core";
import { expect, it } from "vitest";
import { memorySlots } from "../../../rate-limit/src/concurrency/index.js";
import { slotScenarios } from "./slots.js";

const check = (store: SlotStore) =>
  Promise.all(Object.entries(slotScenarios).map(([name, scenario]) => scenario(store, name)));

it.concurrent("passes the memory store", async () => {
  await expect(check(memorySlots())).resolves.toBeDefined();
});

it.concurrent.each<[string, Partial<SlotStore>]>([
  ["grants everything", { acquireSlot: () => "granted" }],
  ["never releases", { releaseSlot() {} }],
  ["only claims to renew", { renewSlot: () => true }],
])("fails a store that %s", async (_, fault) => {
  await expect(check({ ...memorySlots(), ...fault })).rejects.toThrow("should be");
});
