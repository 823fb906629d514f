import type { LimitReservation, LimitStore } from "@llayer/core";
import type { KeyNamer } from "../keys.js";
import { type Operation, type Run, script } from "../script.js";

// KEYS[1] is the lease: [firstAt, amount] for each charge. The rest are the charges' counters: [firstAt, amount, lastAt]
// for each bucket, oldest first. A bucket is known by the time of its first charge.
const lua = script(`
local FIRST_AT, AMOUNT, LAST_AT = 1, 2, 3

local function load(key) return cjson.decode(redis.call('GET', key) or '[]') end

local function save(key, rows, ms)
  local texts = {}
  for index, row in ipairs(rows) do
    local numbers = {}
    for column, number in ipairs(row) do numbers[column] = exact(number) end
    texts[index] = '[' .. table.concat(numbers, ',') .. ']'
  end
  redis.call('SET', key, '[' .. table.concat(texts, ',') .. ']', 'PX', exact(math.max(1, math.ceil(ms))))
end

local counters = {}
for index in ipairs(input.charges) do counters[index] = load(KEYS[index + 1]) end

local function saveCounter(index)
  local buckets = counters[index]
  save(KEYS[index + 1], buckets, buckets[#buckets][LAST_AT] + input.charges[index].windowMs - now)
end

local function waitToFit(buckets, charge)
  local room = charge.capacity - charge.amount
  for index = #buckets, 1, -1 do
    room = room - buckets[index][AMOUNT]
    if room < 0 then return math.max(0, buckets[index][LAST_AT] + charge.windowMs - now) end
  end
  return 0
end

local function count(index, amount)
  local buckets, windowMs = counters[index], input.charges[index].windowMs
  local bucket = buckets[#buckets]
  if bucket and bucket[LAST_AT] >= now - math.fmod(now, windowMs / 10) then
    bucket[AMOUNT], bucket[LAST_AT] = bucket[AMOUNT] + amount, math.max(bucket[LAST_AT], now)
  else
    while buckets[1] and buckets[1][LAST_AT] + windowMs <= now do table.remove(buckets, 1) end
    bucket = { now, amount, now }
    buckets[#buckets + 1] = bucket
  end
  saveCounter(index)
  return { bucket[FIRST_AT], amount }
end

local function giveBack(index, firstAt, amount)
  for _, bucket in ipairs(counters[index]) do
    if bucket[FIRST_AT] == firstAt then
      bucket[AMOUNT] = math.max(0, bucket[AMOUNT] - amount)
      return saveCounter(index)
    end
  end
end

function operations.reserveLimits()
  local longestMs, longest = 0, 0
  for index, charge in ipairs(input.charges) do
    local waitMs = waitToFit(counters[index], charge)
    if waitMs > longestMs then longestMs, longest = waitMs, index end
  end
  if longestMs > 0 then return { exact(longestMs), exact(longest - 1) } end
  local held = {}
  for index, charge in ipairs(input.charges) do held[index] = count(index, charge.amount) end
  if input.leaseMs > 0 then save(KEYS[1], held, input.leaseMs) end
end

function operations.settleLimits()
  local held = load(KEYS[1])
  redis.call('DEL', KEYS[1])
  for index = 1, math.min(#held, #input.charges) do
    local excess = input.charges[index].amount - held[index][AMOUNT]
    if excess > 0 then count(index, excess) elseif excess < 0 then giveBack(index, held[index][FIRST_AT], -excess) end
  end
end
`);

export function limitStore(run: Run, keyOf: KeyNamer): LimitStore {
  const on = (name: string, { id, leaseMs, charges }: LimitReservation): Omit<Operation, "name"> => ({
    script: lua,
    keys: [keyOf("limits", [name], "lease", id), ...charges.map(({ key }) => keyOf("limits", [name], "counter", key))],
    input: { leaseMs, charges: charges.map(({ amount, capacity, windowMs }) => ({ amount, capacity, windowMs })) },
  });
  return {
    async reserveLimits(name, reservation) {
      const [waitMs, index] = await run({ ...on(name, reservation), name: "reserveLimits" });
      if (waitMs === undefined) return { granted: true };
      return { granted: false, retryAfterMs: Number(waitMs), key: reservation.charges[Number(index)]?.key ?? "" };
    },
    async settleLimits(name, settlement) {
      await run({ ...on(name, { ...settlement, leaseMs: 0 }), name: "settleLimits", endsLease: true });
    },
  };
}
