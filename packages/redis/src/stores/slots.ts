import type { SlotLease, SlotStore } from "@llayer/core";
import { type KeyNamer, keyPart } from "../keys.js";
import { type Operation, type Run, script } from "../script.js";

// KEYS[1] is a sorted set of lease ids, scored by when they lapse.
const lua = script(`
local function isLive()
  return (tonumber(redis.call('ZSCORE', KEYS[1], input.id)) or 0) > now
end

local function hold()
  redis.call('ZADD', KEYS[1], exact(now + input.leaseMs), input.id)
  keepFor(KEYS[1], input.leaseMs)
  return { 'held' }
end

function operations.acquireSlot()
  local lapsed = redis.call('ZCOUNT', KEYS[1], '-inf', exact(now))
  if lapsed > 0 then redis.call('ZREMRANGEBYRANK', KEYS[1], 0, math.min(lapsed, 100) - 1) end
  if isLive() or redis.call('ZCOUNT', KEYS[1], '(' .. exact(now), '+inf') < input.max then return hold() end
end

function operations.renewSlot()
  if isLive() then return hold() end
end

function operations.releaseSlot() redis.call('ZREM', KEYS[1], input.id) end
`);

export function slotStore(run: Run, keyOf: KeyNamer): SlotStore {
  const on = (name: string, { key, id, leaseMs }: SlotLease, max = 0): Omit<Operation, "name"> => ({
    script: lua,
    keys: [keyOf("slots", [name, key])],
    input: { id: keyPart(id), leaseMs, max },
  });
  return {
    async acquireSlot(name, lease, max) {
      const [held] = await run({ ...on(name, lease, max), name: "acquireSlot" });
      return held ? "granted" : "busy";
    },
    async renewSlot(name, lease) {
      const [held] = await run({ ...on(name, lease), name: "renewSlot" });
      return held !== undefined;
    },
    async releaseSlot(name, lease) {
      await run({ ...on(name, lease), name: "releaseSlot", endsLease: true });
    },
  };
}
