import type { ConversationRecord, ConversationStore, ConversationWrite } from "@llayer/core";
import { escapeText, type KeyNamer, keyPart, unescapeText } from "../keys.js";
import { type Run, script } from "../script.js";
import { labelsLua } from "./labels-lua.js";
import { readText } from "./text.js";

// After the index of owners, KEYS[4] is the record: a hash of `revision` and `data`.
const lua = script(`${labelsLua}
local RECORD, PAGE = KEYS[4], 1000

local function write() redis.call('HSET', RECORD, 'revision', input.revision, 'data', payload) end

local function touch()
  redis.call('PEXPIRE', RECORD, exact(input.ttlMs))
  addLabels(input.id, input.owners, input.ttlMs)
end

function operations.readConversation()
  local record = redis.call('HMGET', RECORD, 'revision', 'data')
  if record[1] and record[2] then return record end
end

function operations.openConversation()
  local record = operations.readConversation()
  if not record then
    unlabel(input.id)
    write()
  end
  touch()
  return record
end

function operations.swapConversation()
  if redis.call('HGET', RECORD, 'revision') ~= input.expected then return end
  write()
  touch()
  return { 'swapped' }
end

function operations.deleteConversation()
  redis.call('UNLINK', RECORD)
  unlabel(input.id)
end

-- Gives "more" or "end", the last id looked at, and then the live ones.
function operations.listConversations()
  local ids = labelled(input.owner, PAGE, input.after)
  local reply = { #ids == PAGE and 'more' or 'end', ids[#ids] or '' }
  for _, id in ipairs(ids) do
    if isUnexpired(id) then reply[#reply + 1] = id end
  end
  return reply
end
`);

export function conversationStore(run: Run, keyOf: KeyNamer): ConversationStore {
  function ask(operation: string, name: string, id: string, input: object = {}, payload = ""): ReturnType<Run> {
    const key = (...parts: string[]): string => keyOf("conversations", [name], ...parts);
    return run({
      script: lua,
      name: operation,
      keys: [key("by-label"), key("by-expiry"), key("labels"), key("record", id)],
      input: { ...input, id: escapeText(id) },
      payload,
    });
  }

  return {
    async open(name, id, write) {
      const reply = await ask("openConversation", name, id, inputOf(write), JSON.stringify(write.data));
      return recordOf(reply) ?? { revision: write.revision, data: write.data };
    },
    read: async (name, id) => recordOf(await ask("readConversation", name, id)),
    async swap(name, id, expected, write) {
      const input = { ...inputOf(write), expected: escapeText(expected) };
      return (await ask("swapConversation", name, id, input, JSON.stringify(write.data))).length > 0;
    },
    delete: async (name, id) => void (await ask("deleteConversation", name, id)),
    async list(name, owner) {
      const found: string[] = [];
      let after: string | undefined;
      do {
        const [state, last, ...ids] = await ask("listConversations", name, "", { owner: keyPart(owner), after });
        found.push(...ids.map(unescapeText));
        after = state === "more" ? last : undefined;
      } while (after !== undefined);
      return found;
    },
  };
}

function inputOf({ revision, ttlMs, owners }: ConversationWrite): object {
  return { revision: escapeText(revision), ttlMs, owners: owners.map(keyPart) };
}

function recordOf([revision, stored]: readonly string[]): ConversationRecord | undefined {
  if (revision === undefined || stored === undefined) return undefined;
  const data = readText(stored);
  if (data !== undefined) return { revision: unescapeText(revision), data };
  throw new Error("A conversation in Redis is damaged: its data is not a JSON string. Delete it to start afresh.");
}
