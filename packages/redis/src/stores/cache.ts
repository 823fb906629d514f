import type { CacheStore } from "@llayer/core";
import { type KeyNamer, keyPart } from "../keys.js";
import { type Run, script } from "../script.js";
import { labelsLua } from "./labels-lua.js";
import { readText } from "./text.js";

/** The label that every entry has. No tag escapes to it. */
const everything = "*";

// After the index of tags, KEYS[4] is the entry. When removing by label, it is what all entries' keys begin with.
const lua = script(`${labelsLua}
local ENTRY, PAGE = KEYS[4], 200

for index, expected in ipairs({ 'zset', 'zset', 'hash' }) do
  local found = redis.call('TYPE', KEYS[index]).ok
  if found ~= expected and found ~= 'none' then redis.call('UNLINK', BY_LABEL, BY_EXPIRY, LABELS_OF) end
end

-- An entry that the index has lost could have escaped an invalidation, so it is a miss.
function operations.getEntry()
  if not redis.call('ZSCORE', BY_LABEL, '${everything} ' .. input.id) then return end
  local value = redis.pcall('GET', ENTRY)
  if type(value) == 'string' then return { value } end
end

function operations.setEntry()
  redis.call('SET', ENTRY, payload, 'PX', exact(input.ttlMs))
  unlabel(input.id)
  addLabels(input.id, input.labels, input.ttlMs)
end

function operations.deleteEntry()
  redis.call('UNLINK', ENTRY)
  unlabel(input.id)
end

-- Gives the id to go on from, if there may be more.
function operations.removeEntries()
  local ids = labelled(input.label, PAGE, input.after)
  for _, id in ipairs(ids) do
    redis.call('UNLINK', ENTRY .. id)
    redis.call('ZREM', BY_LABEL, input.label .. ' ' .. id)
    unlabel(id)
  end
  return { ids[PAGE] }
end
`);

export function cacheStore(run: Run, keyOf: KeyNamer): CacheStore {
  function ask(operation: string, name: string, key: string, input: object = {}, payload = ""): ReturnType<Run> {
    const named = (...parts: string[]): string => keyOf("cache", [name], ...parts);
    return run({
      script: lua,
      name: operation,
      keys: [named("by-label"), named("by-expiry"), named("labels"), named("entry", key)],
      input: { ...input, id: keyPart(key) },
      payload,
    });
  }

  async function remove(name: string, label: string): Promise<void> {
    let after: string | undefined;
    do [after] = await ask("removeEntries", name, "", { label, after });
    while (after !== undefined);
  }

  return {
    async get(name, key) {
      const [stored] = await ask("getEntry", name, key);
      return stored === undefined ? undefined : readText(stored);
    },
    async set(name, key, value, { ttlMs, tags }) {
      await ask("setEntry", name, key, { ttlMs, labels: [everything, ...tags.map(keyPart)] }, JSON.stringify(value));
    },
    delete: async (name, key) => void (await ask("deleteEntry", name, key)),
    invalidate: (name, tag) => remove(name, keyPart(tag)),
    clear: (name) => remove(name, everything),
  };
}
