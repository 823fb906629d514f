import type { BudgetCounter, BudgetStore } from "@llayer/core";
import { type KeyNamer, keyPart } from "../keys.js";
import { type Run, script } from "../script.js";
import { calendarLua } from "./calendar-lua.js";

// KEYS[1] remembers the answer to a settlement. Then come two keys for each counter, which end with its period: a hash
// of `endsAt`, `spent`, `reserved` and each lease's amount, and a sorted set of the leases by when they lapse.
const lua = script(`${calendarLua}
local SETTLED_MS, MAX_SWEEP = 600000, 1000
local lease = 'lease:' .. input.id

local function release(counter, leases)
  if #leases == 0 then return end
  for _, amount in ipairs(redis.call('HMGET', counter.totals, unpack(leases))) do
    counter.reserved = counter.reserved - (tonumber(amount) or 0)
  end
  redis.call('ZREM', counter.leases, unpack(leases))
  if redis.call('HDEL', counter.totals, unpack(leases)) == 0 then return end
  -- With no lease left the sum is 0, even if it once grew past what a number holds exactly.
  if redis.call('HLEN', counter.totals) <= 3 then counter.reserved = 0 end
  redis.call('HSET', counter.totals, 'reserved', exact(counter.reserved))
end

local function save(c)
  redis.call('HSET', c.totals, 'endsAt', exact(c.endsAt), 'spent', exact(c.spent), 'reserved', exact(c.reserved))
  keepFor(c.totals, c.endsAt - now)
end

local function hold(counter, amount)
  release(counter, { lease })
  counter.reserved = counter.reserved + amount
  redis.call('HSET', counter.totals, lease, exact(amount))
  save(counter)
  redis.call('ZADD', counter.leases, exact(now + input.leaseMs), lease)
  keepFor(counter.leases, counter.endsAt - now)
end

local function load(counter)
  local stored = redis.call('HMGET', counter.totals, 'endsAt', 'spent', 'reserved')
  redis.call('ZCARD', counter.leases)
  if (tonumber(stored[1]) or 0) > now then
    counter.endsAt, counter.spent, counter.reserved = tonumber(stored[1]), tonumber(stored[2]), tonumber(stored[3])
    assert(counter.spent and counter.reserved)
    release(counter, redis.call('ZRANGEBYSCORE', counter.leases, '-inf', exact(now), 'LIMIT', 0, MAX_SWEEP))
  else
    if stored[1] then redis.call('UNLINK', counter.totals, counter.leases) end
    counter.endsAt, counter.spent, counter.reserved = periodEnd(counter.per, now), 0, 0
  end
end

-- A call that needs a damaged counter is refused. One that is already running still renews and settles in the others.
local counters = input.counters
for index, counter in ipairs(counters) do
  counter.totals, counter.leases = KEYS[2 * index], KEYS[2 * index + 1]
  counter.isSound = pcall(load, counter)
  if not counter.isSound and (ARGV[2] == 'reserveBudget' or ARGV[2] == 'readBudget') then
    return redis.error_reply('DAMAGED a key of one of its counters has the wrong type or content')
  end
end

local function isStillRunning(counter) return counter.isSound and periodEnd(counter.per, input.at or now) > now end

function operations.reserveBudget()
  local amount, refusing = input.amount, nil
  for index, counter in ipairs(counters) do
    if counter.capacity then
      local room = counter.capacity - counter.spent - counter.reserved
      amount = math.min(amount, room)
      if room < input.minAmount and (not refusing or counter.endsAt > counters[refusing].endsAt) then refusing = index end
    end
  end
  if refusing then return { 'refused', exact(refusing - 1), exact(counters[refusing].endsAt - now) } end
  if redis.call('EXISTS', KEYS[1]) == 0 then
    for _, counter in ipairs(counters) do hold(counter, amount) end
  end
  return { 'granted', exact(amount), exact(now) }
end

function operations.renewBudget()
  if redis.call('EXISTS', KEYS[1]) == 1 then return end
  for _, counter in ipairs(counters) do
    if isStillRunning(counter) then hold(counter, input.amount) end
  end
end

function operations.settleBudget()
  local earlier = redis.call('GET', KEYS[1])
  if earlier then return cjson.decode(earlier) end
  local spends = {}
  for index, counter in ipairs(counters) do
    if counter.isSound then release(counter, { lease }) end
    spends[index] = '0'
    if isStillRunning(counter) then
      counter.spent = counter.spent + input.amount
      if input.amount > 0 then save(counter) end
      spends[index] = exact(counter.spent)
    end
  end
  redis.call('SET', KEYS[1], cjson.encode(spends), 'PX', SETTLED_MS)
  return spends
end

function operations.readBudget()
  local balances = {}
  for index, c in ipairs(counters) do balances[index] = exact(c.spent) .. ' ' .. exact(c.reserved) .. ' ' .. exact(c.endsAt) end
  return balances
end
`);

export function budgetStore(run: Run, keyOf: KeyNamer): BudgetStore {
  function ask(
    operation: keyof BudgetStore,
    name: string,
    { id, counters, ...numbers }: { readonly id: string; readonly counters: readonly BudgetCounter[] },
  ): ReturnType<Run> {
    const counterKeys = counters.flatMap(({ key }) =>
      ["totals", "leases"].map((part) => keyOf("budgets", [name], part, key)),
    );
    return run({
      script: lua,
      name: operation,
      keys: [keyOf("budgets", [name], "settled", id), ...counterKeys],
      input: { ...numbers, id: keyPart(id), counters: counters.map(({ per, capacity }) => ({ per, capacity })) },
      endsLease: operation === "settleBudget",
    });
  }

  return {
    async reserveBudget(name, reservation) {
      const [verdict, first, second] = await ask("reserveBudget", name, reservation);
      if (verdict === "granted") return { granted: true, amount: Number(first), at: Number(second) };
      return { granted: false, key: reservation.counters[Number(first)]?.key ?? "", retryAfterMs: Number(second) };
    },
    renewBudget: async (name, renewal) => void (await ask("renewBudget", name, renewal)),
    settleBudget: async (name, settlement) => (await ask("settleBudget", name, settlement)).map(Number),
    async readBudget(name, counters) {
      return (await ask("readBudget", name, { id: "", counters })).map((line) => {
        const [spent = 0, reserved = 0, resetsAt = 0] = line.split(" ").map(Number);
        return { spent, reserved, resetsAt };
      });
    },
  };
}
