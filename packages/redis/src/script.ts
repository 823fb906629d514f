export interface Operation {
  /** Lua, from `script`. */
  readonly script: string;
  /** Which function of its `operations` table to call. */
  readonly name: string;
  readonly keys: readonly [string, ...string[]];
  /** Reaches Lua as `input`. Its strings must be escaped, since Lua's JSON reader refuses lone surrogates. */
  readonly input?: object;
  /** Reaches Lua as `payload`, unparsed. */
  readonly payload?: string;
  /** It undoes or settles an earlier operation, so it is still worth sending to a server that has gone quiet. */
  readonly endsLease?: boolean;
}

/** Replies are lists of strings, which read the same under every protocol version and client option. */
export type Run = (operation: Operation) => Promise<readonly string[]>;

/** Wraps Lua that fills `operations`. A store has one script, so a server that knows `reserve` knows `settle` too. */
export function script(body: string): string {
  return `
if ARGV[1] ~= '1' then return redis.error_reply('ABANDONED it was not sent again, as it may have been applied') end
local input, payload = cjson.decode(ARGV[3]), ARGV[4]
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local operations = {}

-- tostring, .. and cjson.encode keep only 14 digits.
local function exact(number) return string.format('%.17g', number) end

local function keepFor(key, ms)
  if redis.call('PTTL', key) < ms then redis.call('PEXPIRE', key, exact(math.ceil(ms))) end
end
${body}
return operations[ARGV[2]]() or {}
`;
}
