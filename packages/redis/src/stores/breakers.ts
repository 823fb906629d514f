import type { BreakerChange, BreakerReading, BreakerStore } from "@llayer/core";
import { escapeText, type KeyNamer, keyPart, unescapeText } from "../keys.js";
import { type Operation, type Run, script } from "../script.js";
import { circuitLua } from "./circuit-lua.js";

// KEYS[1] is a hash of circuits as JSON. KEYS[2] scores their keys by when they may be dropped to make room.
const lua = script(`${circuitLua}
local IDLE_MS = 86400000

local function load()
  local text = redis.call('HGET', KEYS[1], input.key)
  return text and cjson.decode(text)
end

local function save(circuit, reply)
  if not circuit then return reply end
  local fields = {}
  for field, value in pairs(circuit) do
    fields[#fields + 1] = '"' .. field .. '":' .. (type(value) == 'number' and exact(value) or cjson.encode(value))
  end
  redis.call('HSET', KEYS[1], input.key, '{' .. table.concat(fields, ',') .. '}')
  redis.call('ZADD', KEYS[2], exact(circuit.keepUntil), input.key)
  for _, key in ipairs(KEYS) do keepFor(key, math.max(IDLE_MS, rules.windowMs, circuit.keepUntil - now)) end
  return reply
end

local function makeRoom()
  if redis.call('HLEN', KEYS[1]) < rules.maxKeys then return true end
  for _, key in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', exact(now), 'LIMIT', 0, 100)) do
    redis.call('HDEL', KEYS[1], key)
    redis.call('ZREM', KEYS[2], key)
  end
  return redis.call('HLEN', KEYS[1]) < rules.maxKeys
end

function operations.admit()
  local circuit = load()
  if not circuit and not makeRoom() then return { 'full' } end
  -- Tickets start at the time in microseconds: above all those of a circuit that was dropped or lost.
  return save(admit(circuit or closedCircuit(time[1] * 1000000 + time[2]), input.id))
end

function operations.report()
  local circuit = load()
  if circuit then return save(settle(circuit, input)) end
end

function operations.listCircuits()
  local readings, fields = {}, redis.call('HGETALL', KEYS[1])
  for index = 1, #fields, 2 do
    local circuit = cjson.decode(fields[index + 1])
    local waitMs = math.max(0, math.ceil(circuit.openUntil - now))
    local state = (circuit.openings == 0 and 'closed') or (waitMs > 0 and 'open') or 'half-open'
    readings[#readings + 1] = fields[index] .. ' ' .. state .. ' ' .. exact(waitMs)
  end
  return readings
end
`);

type OpeningReason = Extract<BreakerChange, { type: "opened" }>["reason"];

export function breakerStore(run: Run, keyOf: KeyNamer): BreakerStore {
  const on = (name: string): Omit<Operation, "name"> => ({
    script: lua,
    keys: [keyOf("breakers", [name], "circuits"), keyOf("breakers", [name], "keep")],
  });
  return {
    async admit(name, key, id, rules) {
      const input = { key: escapeText(key), id: keyPart(id), rules };
      const [type, number] = await run({ ...on(name), name: "admit", input });
      if (type === "pass" || type === "probe") return { type, ticket: Number(number) };
      return type === "refused" ? { type, retryAfterMs: Number(number) } : { type: "full" };
    },
    async report(name, key, { id, ticket, outcome, retryAfterMs = 0 }, rules) {
      const hintMs = Math.min(retryAfterMs, rules.maxCooldownMs);
      const input = { key: escapeText(key), id: keyPart(id), ticket, outcome, hintMs, rules };
      const [type, cooldownMs, reason] = await run({ ...on(name), name: "report", input, endsLease: true });
      if (type !== "opened") return { type: type === "closed" ? type : "none" };
      return { type, reason: reason as OpeningReason, cooldownMs: Number(cooldownMs) }; // the script gives no other
    },
    async circuits(name) {
      return (await run({ ...on(name), name: "listCircuits" })).map((line) => {
        const [key = "", state, waitMs] = line.split(" ");
        // The script gives no other state.
        return { key: unescapeText(key), state: state as BreakerReading["state"], retryAfterMs: Number(waitMs) };
      });
    },
  };
}
