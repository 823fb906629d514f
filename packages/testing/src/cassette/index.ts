import { accepts, canonicalJson, checkOptions } from "@llayer/core/kit";
import { play, tap } from "./bodies.js";
import { redactBody, redactHeaders, redactRequest } from "./redact.js";
import { cassetteError, type Exchange, openTape, type Tape, type TapedResponse } from "./tape.js";

export interface CassetteOptions {
  /** "replay" never sends or writes. "record" replaces the file. "add" records what the file lacks. Default: "replay". */
  readonly mode?: "replay" | "record" | "add";
  /** Sends what is recorded. Default: the global `fetch`. */
  readonly fetch?: typeof fetch;
  /** More text to keep out of the file, beside the keys found in requests. Default: none. */
  readonly secrets?: readonly string[];
}

interface Loaded {
  readonly tape: Tape;
  readonly exchanges: Exchange[];
  /** By request, the responses yet to be played. */
  readonly waiting: Map<string, TapedResponse[]>;
}

/**
 * A `fetch` that answers from a file, or records into it when asked to. It needs Node.
 *
 * @example
 * const complete = openai({ apiKey: "made-up-key", fetch: cassette("test/greeting.json") });
 */
export function cassette(path: string, options: CassetteOptions = {}): typeof fetch {
  if (!accepts.text.test(path)) throw new TypeError("cassette: the path must be a non-empty string.");
  checkOptions("cassette", options, {
    mode: accepts.oneOf("replay", "record", "add"),
    fetch: accepts.function,
    secrets: accepts.list(accepts.text),
  });
  // Taken now, so that the cassette may then stand in for the global fetch.
  const { mode = "replay", fetch: send = globalThis.fetch } = options;
  let loading: Promise<Loaded> | undefined;

  return async (input, init) => {
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    const request = new Request(input, { ...init, signal: null });
    loading ??= load(path, mode);
    const { tape, exchanges, waiting } = await loading;
    const { taped, secrets } = await redactRequest(request.clone(), options.secrets ?? []);
    signal?.throwIfAborted();

    const responses = waiting.get(canonicalJson(taped)) ?? [];
    const known = mode === "replay" && responses.length === 1 ? responses[0] : responses.shift();
    if (known) return play(path, known, signal);
    if (mode === "replay") {
      const siblings = exchanges.filter((exchange) => exchange.request.url === taped.url).length;
      const hint = `${siblings} of ${exchanges.length} recorded requests have this URL`;
      throw cassetteError(
        path,
        `no recording matches ${taped.method} ${taped.url} and its body (${hint}). Record it with mode "add".`,
      );
    }

    const isReusable = !(input instanceof Request) && typeof (init?.body ?? "") === "string";
    const live = await (isReusable ? send(input, init) : send(request, { signal }));
    function save(bytes: Uint8Array, cutShort?: TapedResponse["cutShort"]): void {
      const headers = redactHeaders(live.headers, secrets);
      const exchange = {
        request: taped,
        response: { status: live.status, headers, ...redactBody(bytes, secrets), cutShort },
      };
      tape.write([...exchanges, exchange]);
      exchanges.push(exchange);
    }
    if (live.body) return new Response(tap(path, live.body, signal, save), live);
    save(new Uint8Array());
    return live;
  };
}

async function load(path: string, mode: CassetteOptions["mode"]): Promise<Loaded> {
  const tape = await openTape(path);
  const exchanges = mode === "record" ? [] : tape.read();
  if (!exchanges && mode === "replay") throw cassetteError(path, 'there is no such file. Make it with mode "record".');
  const waiting: Loaded["waiting"] = new Map();
  for (const { request, response } of exchanges ?? []) {
    const key = canonicalJson(request);
    if (!waiting.get(key)?.push(response)) waiting.set(key, [response]);
  }
  return { tape, exchanges: exchanges ?? [], waiting };
}
