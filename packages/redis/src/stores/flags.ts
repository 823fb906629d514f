import type { FlagStore } from "@llayer/core";
import { escapeText, type KeyNamer, unescapeText } from "../keys.js";
import { type Run, script } from "../script.js";
import { readText } from "./text.js";

const lua = script(`
function operations.getFlags()
  local flags, fields = {}, redis.call('HGETALL', KEYS[1])
  for index = 1, #fields, 2 do flags[#flags + 1] = fields[index] .. ' ' .. fields[index + 1] end
  return flags
end

function operations.setFlag() redis.call('HSET', KEYS[1], input.key, payload) end

function operations.swapFlag()
  local values = cjson.decode(payload)
  local held = redis.call('HGET', KEYS[1], input.key)
  if held ~= values.expected and held ~= values.unquoted then return { 'false' } end
  redis.call('HSET', KEYS[1], input.key, values.next)
  return { 'true' }
end

function operations.deleteFlag() redis.call('HDEL', KEYS[1], input.key) end
`);

export function flagStore(run: Run, keyOf: KeyNamer): FlagStore {
  const ask = (operation: string, name: string, key = "", payload = ""): ReturnType<Run> =>
    run({ script: lua, name: operation, keys: [keyOf("flags", [name])], input: { key: escapeText(key) }, payload });
  return {
    get: async (name) => Object.fromEntries((await ask("getFlags", name)).map(readFlag)),
    set: async (name, key, value) => void (await ask("setFlag", name, key, JSON.stringify(value))),
    async swap(name, key, expected, value) {
      const values = {
        expected: expected !== undefined && JSON.stringify(expected),
        // Lua's JSON reader refuses a lone surrogate, which a value written by hand cannot hold.
        unquoted:
          expected === undefined || readText(expected) !== undefined || /\p{Cs}/u.test(expected) ? null : expected,
        next: JSON.stringify(value),
      };
      return (await ask("swapFlag", name, key, JSON.stringify(values)))[0] === "true";
    },
    delete: async (name, key) => void (await ask("deleteFlag", name, key)),
  };
}

function readFlag(pair: string): [string, string] {
  const space = pair.indexOf(" ");
  const key = unescapeText(pair.slice(0, space));
  const stored = pair.slice(space + 1);
  return [key, readText(stored) ?? stored]; // one written by hand may lack the quotes
}
