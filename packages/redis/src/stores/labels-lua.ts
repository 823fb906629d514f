/**
 * An index from labels to the ids of records that expire. It is three keys however many labels there are, so a script
 * can declare them all. Labels and ids are escaped, so hold no spaces.
 */
export const labelsLua = `
-- "label id" in text order; ids by expiry; and each id's labels.
local BY_LABEL, BY_EXPIRY, LABELS_OF = KEYS[1], KEYS[2], KEYS[3]
local MAX_SWEEP = 20

local function unlabel(id)
  for label in string.gmatch(redis.call('HGET', LABELS_OF, id) or '', '([^ ]*) ') do
    redis.call('ZREM', BY_LABEL, label .. ' ' .. id)
  end
  redis.call('HDEL', LABELS_OF, id)
  redis.call('ZREM', BY_EXPIRY, id)
end

-- Each write clears more expired ids than it adds, so the index stays the size of what is live.
local function addLabels(id, labels, ttlMs)
  for _, expired in ipairs(redis.call('ZRANGEBYSCORE', BY_EXPIRY, '-inf', '(' .. exact(now), 'LIMIT', 0, MAX_SWEEP)) do
    if expired ~= id then unlabel(expired) end
  end
  local all = redis.call('HGET', LABELS_OF, id) or ''
  for _, label in ipairs(labels) do
    if redis.call('ZADD', BY_LABEL, 0, label .. ' ' .. id) == 1 then all = all .. label .. ' ' end
  end
  if all == '' then return end
  redis.call('HSET', LABELS_OF, id, all)
  redis.call('ZADD', BY_EXPIRY, exact(now + ttlMs), id)
  for index = 1, 3 do keepFor(KEYS[index], ttlMs) end
end

-- Up to "limit" ids that have the label, in order, from just after the id "after".
local function labelled(label, limit, after)
  local from = after and '(' .. label .. ' ' .. after or '[' .. label .. ' '
  local ids = redis.call('ZRANGEBYLEX', BY_LABEL, from, '(' .. label .. '!', 'LIMIT', 0, limit)
  for index, entry in ipairs(ids) do ids[index] = string.sub(entry, #label + 2) end
  return ids
end

local function isUnexpired(id) return (tonumber(redis.call('ZSCORE', BY_EXPIRY, id)) or 0) >= now end
`;
