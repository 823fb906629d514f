import type { FeedbackAmounts, FeedbackStore, FeedbackTotals, FeedbackVariant } from "@llayer/core";
import { escapeText, type KeyNamer, unescapeText } from "../keys.js";
import { type Run, script } from "../script.js";

const lua = script(`
local MAX_LATENCIES, KEEP_MS = 1000, 366 * 24 * 3600000

local function list(versions, version)
  if not redis.call('ZSCORE', versions, version) then redis.call('ZADD', versions, redis.call('ZCARD', versions), version) end
  keepFor(versions, KEEP_MS)
end

-- Amounts are "total amount " pairs. The sum is made here: HINCRBYFLOAT keeps 17 decimal places, not 17 digits.
local function addAmounts(totals, amounts, sign)
  for total, amount in string.gmatch(amounts, '([^ ]*) ([^ ]*) ') do
    local sum = (tonumber(redis.call('HGET', totals, total) or 0)) + sign * tonumber(amount)
    if sum == 0 then redis.call('HDEL', totals, total) else redis.call('HSET', totals, total, exact(sum)) end
  end
  keepFor(totals, KEEP_MS)
end

function operations.openCall()
  local call, versions = KEYS[1], KEYS[2]
  list(versions, input.version)
  if redis.call('HGET', call, 'variant') ~= input.variant then redis.call('DEL', call) end
  redis.call('HSET', call, 'variant', input.variant)
  redis.call('PEXPIRE', call, exact(math.ceil(input.ttlMs)))
end

function operations.addFeedback()
  local versions, totals, latencies = KEYS[1], KEYS[2], KEYS[3]
  list(versions, input.version)
  addAmounts(totals, input.amounts, 1)
  if not input.latencyMs then return end
  redis.call('LPUSH', latencies, input.latencyMs)
  redis.call('LTRIM', latencies, 0, MAX_LATENCIES - 1)
  keepFor(latencies, KEEP_MS)
end

function operations.findCall() return { redis.call('HGET', KEYS[1], 'variant') or nil } end

function operations.rateCall()
  local call, totals = KEYS[1], KEYS[2]
  if redis.call('HGET', call, 'variant') ~= input.variant then return end
  for _, rating in ipairs(input.ratings) do
    local field = 'rating:' .. rating.key
    addAmounts(totals, redis.call('HGET', call, field) or '', -1)
    addAmounts(totals, rating.amounts, 1)
    redis.call('HSET', call, field, rating.amounts)
  end
  return { 'rated' }
end

function operations.listVersions() return redis.call('ZRANGE', KEYS[1], 0, -1) end

function operations.readFeedback()
  return { table.concat(redis.call('HGETALL', KEYS[1]), ' '), table.concat(redis.call('LRANGE', KEYS[2], 0, -1), ' ') }
end
`);

const writeVariant = ({ prompt, version }: FeedbackVariant): string => `${escapeText(prompt)} ${escapeText(version)}`;

function writeAmounts(amounts: FeedbackAmounts): string {
  return Object.entries(amounts)
    .map(([total, amount]) => `${escapeText(total)} ${amount} `)
    .join("");
}

function readAmounts(text: string): FeedbackAmounts {
  const pairs = [...text.matchAll(/([^ ]*) ([^ ]+) ?/g)];
  return Object.fromEntries(pairs.map(([, total = "", amount]) => [unescapeText(total), Number(amount)]));
}

export function feedbackStore(run: Run, keyOf: KeyNamer): FeedbackStore {
  const ask = (operation: string, keys: [string, ...string[]], input?: object): ReturnType<Run> =>
    run({ script: lua, name: operation, keys, input });
  const callKey = (name: string, id: string): string => keyOf("feedback", [name], "call", id);
  const versionsKey = (name: string, prompt: string): string => keyOf("feedback", [name], "versions", prompt);
  const variantKeys = (name: string, { prompt, version }: FeedbackVariant): [totals: string, latencies: string] => [
    keyOf("feedback", [name], "totals", prompt, version),
    keyOf("feedback", [name], "latencies", prompt, version),
  ];

  async function readVariant(name: string, variant: FeedbackVariant): Promise<FeedbackTotals> {
    const [totals = "", latencies = ""] = await ask("readFeedback", variantKeys(name, variant));
    const latenciesMs = latencies === "" ? [] : latencies.split(" ").map(Number);
    return { version: variant.version, totals: readAmounts(totals), latenciesMs };
  }

  return {
    async open(name, call) {
      const input = { variant: writeVariant(call), version: escapeText(call.version), ttlMs: call.ttlMs };
      await ask("openCall", [callKey(name, call.id), versionsKey(name, call.prompt)], input);
    },
    async add(name, variant, amounts, latencyMs) {
      const input = {
        version: escapeText(variant.version),
        amounts: writeAmounts(amounts),
        latencyMs: latencyMs?.toString(),
      };
      await ask("addFeedback", [versionsKey(name, variant.prompt), ...variantKeys(name, variant)], input);
    },
    async rate(name, callId, given) {
      // A script must be told its keys, and only the call knows its variant.
      const [variant] = await ask("findCall", [callKey(name, callId)]);
      if (variant === undefined) return false;
      const [prompt = "", version = ""] = variant.split(" ").map(unescapeText);
      const [totals] = variantKeys(name, { prompt, version });
      const ratings = Object.entries(given).map(([key, amounts]) => ({
        key: escapeText(key),
        amounts: writeAmounts(amounts),
      }));
      return (await ask("rateCall", [callKey(name, callId), totals], { variant, ratings })).length > 0;
    },
    async read(name, prompt) {
      const versions = await ask("listVersions", [versionsKey(name, prompt)]);
      return Promise.all(versions.map((version) => readVariant(name, { prompt, version: unescapeText(version) })));
    },
  };
}
