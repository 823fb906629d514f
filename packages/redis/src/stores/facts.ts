import type { FactChange, FactStore, StoredFact } from "@llayer/core";
import { escapeText, type KeyNamer, unescapeText } from "../keys.js";
import { type Run, script } from "../script.js";

const lua = script(`
local FACTS, EPOCH = KEYS[1], KEYS[2]

local function setOf(ids)
  local set = {}
  for _, id in ipairs(ids) do set[id] = true end
  return set
end

function operations.openFacts()
  local epoch = redis.call('GET', EPOCH) or input.fresh
  redis.call('SET', EPOCH, epoch, 'PX', exact(input.ttlMs))
  return { epoch }
end

function operations.swapFacts()
  if input.epoch and redis.call('GET', EPOCH) ~= input.epoch then return { 'erased' } end
  local held, seen = redis.call('HKEYS', FACTS), input.seen and setOf(input.seen)
  for _, id in ipairs(held) do
    if seen and not seen[id] then return { 'changed' } end
  end

  local after, count = setOf(held), 0
  for _, id in ipairs(input.remove) do after[id] = nil end
  for _, fact in ipairs(input.add) do after[fact.id] = true end
  for _ in pairs(after) do count = count + 1 end
  if count > input.maxFacts and count > #held then return { 'full' } end

  -- Out of memory, Redis refuses only a script's first write, and never a deletion. So adding comes first.
  for _, fact in ipairs(input.add) do redis.call('HSET', FACTS, fact.id, fact.json) end
  for _, id in ipairs(input.remove) do
    if not after[id] then redis.call('HDEL', FACTS, id) end
  end
  return { 'done' }
end

function operations.listFacts() return redis.call('HVALS', FACTS) end

function operations.deleteFact() return { exact(redis.call('HDEL', FACTS, input.id)) } end

function operations.clearFacts()
  local count = redis.pcall('HLEN', FACTS)
  redis.call('UNLINK', FACTS, EPOCH)
  return { exact(type(count) == 'number' and count or 0) }
end
`);

type Outcome = Awaited<ReturnType<Required<FactStore>["swap"]>>;

const bytesInNumber = 8;

export function factStore(run: Run, keyOf: KeyNamer): Required<FactStore> {
  function ask(operation: string, name: string, owner: string, input: object = {}): ReturnType<Run> {
    const key = (rest: string): string => keyOf("facts", [name, owner], rest);
    return run({ script: lua, name: operation, keys: [key("facts"), key("epoch")], input });
  }

  async function swap(
    name: string,
    owner: string,
    change: Omit<FactChange, "epoch"> & { epoch?: string },
  ): Promise<Outcome> {
    const [outcome] = await ask("swapFacts", name, owner, {
      epoch: change.epoch === undefined ? undefined : escapeText(change.epoch),
      seen: change.seen?.map(escapeText),
      remove: change.remove.map(escapeText),
      add: change.add.map((fact) => ({ id: escapeText(fact.id), json: encode(fact) })),
      maxFacts: change.maxFacts,
    });
    return outcome as Outcome; // the script gives one of them
  }

  return {
    swap,
    put: async (name, owner, fact, maxFacts) =>
      (await swap(name, owner, { add: [fact], remove: [], maxFacts })) === "done",
    list: async (name, owner) => (await ask("listFacts", name, owner)).map(decode),
    delete: async (name, owner, id) => (await ask("deleteFact", name, owner, { id: escapeText(id) }))[0] === "1",
    clear: async (name, owner) => Number((await ask("clearFacts", name, owner))[0]),
    async open(name, owner, fresh, ttlMs) {
      const [epoch = ""] = await ask("openFacts", name, owner, { fresh: escapeText(fresh), ttlMs });
      return unescapeText(epoch);
    },
  };
}

/** Every recall reads all of a user's vectors, and in base64 they are smaller than in decimals, and quicker to read. */
function encode(fact: StoredFact): string {
  const bytes = Buffer.alloc(fact.vector.length * bytesInNumber);
  for (const [index, number] of fact.vector.entries()) bytes.writeDoubleLE(number, index * bytesInNumber);
  return JSON.stringify({ ...fact, vector: bytes.toString("base64") });
}

function decode(stored: string): StoredFact {
  try {
    const fact = JSON.parse(stored);
    const bytes = Buffer.from(fact.vector, "base64");
    const vector: number[] = [];
    for (let at = 0; at < bytes.length; at += bytesInNumber) vector.push(bytes.readDoubleLE(at));
    return { ...fact, vector };
  } catch {
    // The parser's own error would quote the fact.
    throw new Error("A fact in Redis is damaged. Delete its field, or erase the user to start afresh.");
  }
}
