import { type Call, LlmError } from "@llayer/core";
import { abortable, isRecord } from "@llayer/core/kit";
import { beneathLayers } from "../format/origin.js";
import { transportError } from "../reply/errors.js";
import { stringifyExact } from "../reply/exact-json.js";
import { asList, asRecord } from "../reply/fields.js";
import type { Private } from "../reply/scrub.js";
import type { Address, Connection, ProviderOptions, Service } from "./connection.js";

/** One POST, as an adapter describes it. */
export interface HttpRequest {
  /** Added to the base URL. It starts with "/" and may have a query. Encode what goes into it. */
  readonly path: string;
  /** Sent as JSON, so fields that are `undefined` are left out. */
  readonly body: object;
  readonly headers?: Readonly<Record<string, string>>;
}

/** The request as it will leave. */
export interface Outgoing {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

export interface HttpService extends Service {
  /** Sent with every request, beneath the user's own. */
  headers?(): Readonly<Record<string, string>>;
  /** Signs a request that has no key. It gives the headers to add, and the secrets that no error may repeat. */
  sign?(
    request: Outgoing,
    signal?: AbortSignal,
  ): Promise<{ headers: Record<string, string>; secrets: readonly string[] }>;
}

interface Posting {
  readonly service: HttpService;
  readonly options: ProviderOptions;
  readonly connection: Connection;
  readonly address: Address;
  readonly request: HttpRequest;
  /** This provider's entry in `providerOptions`. */
  readonly extra: unknown;
  /** The request's text, which no error may repeat. */
  prompt(): string;
}

const secretName = /auth|key|token|secret|cookie|sig/i;

export async function post(posting: Posting, call: Call | undefined): Promise<{ response: Response; hidden: Private }> {
  const { service, options, address, request } = posting;
  const signal = call?.signal;
  const body = serialise(posting);
  const asked = posting.connection.key(signal);
  const key = typeof asked === "object" ? await asked : asked;
  const joint = request.path.includes("?") ? "&" : "?";
  const url = address.base + request.path + (address.query && joint + address.query);

  const headers: Record<string, string> = {
    "content-type": "application/json",
    ...service.headers?.(),
    ...request.headers,
  };
  const secrets = key ? [key] : [];
  if (key) Object.assign(headers, service.apiKey.headers?.(key) ?? { authorization: `Bearer ${key}` });
  for (const [name, value] of Object.entries(options.headers ?? {})) {
    const lower = name.toLowerCase();
    // Beta flags add up: those of one request join those of every request.
    const flags = lower.endsWith("-beta") ? request.headers?.[lower] : undefined;
    headers[lower] = flags ? `${value},${flags}` : value;
    if (secretName.test(name)) secrets.push(value.replace(/^(Bearer|Basic) /i, ""));
  }
  if (address.query) {
    for (const [name, value] of new URLSearchParams(address.query)) {
      if (secretName.test(name)) secrets.push(value, encodeURIComponent(value));
    }
  }
  if (!key && service.sign) {
    const signed = await abortable(service.sign({ url, headers, body }, signal), signal);
    Object.assign(headers, signed.headers);
    secrets.push(...signed.secrets);
  }

  const hidden: Private = { secrets, prompt: posting.prompt };
  const send = options.fetch ?? fetch;
  signal?.throwIfAborted();
  let sending: Promise<Response> | undefined;
  try {
    // A redirect is not followed: fetch would carry most key headers to the other host.
    sending = send(url, {
      method: "POST",
      headers,
      body,
      signal,
      redirect: "manual",
      ...(!options.fetch && beneathLayers),
    });
    return { response: await abortable(sending, signal), hidden };
  } catch (error) {
    // A fetch that ignores the signal may still answer, and would then hold its socket.
    Promise.resolve(sending)
      .then((late) => late?.body?.cancel())
      .catch(() => {});
    signal?.throwIfAborted();
    throw transportError(error, { provider: service.name, hidden });
  }
}

function serialise({ service, request, extra }: Posting): string {
  try {
    const json = stringifyExact(isRecord(extra) ? withOptions(request.body, extra) : request.body);
    // Half an emoji is the only thing that JSON.stringify writes this way, and providers refuse it.
    return json.includes("\\ud")
      ? json.replace(/\\(?:\\|ud[89a-f][0-9a-f]{2})/g, (text) => (text === "\\\\" ? text : "\ufffd"))
      : json;
  } catch {
    const reason = "the request cannot be written as JSON: it has a cycle or a BigInt, or is nested too deeply";
    throw new LlmError("bad-request", `${service.name}: ${reason}.`, { provider: service.name });
  }
}

/** Hosted tools join the request's own, and take the place only of one with the same name. */
function withOptions(body: object, extra: Readonly<Record<string, unknown>>): unknown {
  // Bedrock keeps its tools one level down.
  const { toolConfig } = asRecord(body);
  if (isRecord(extra.toolConfig) && isRecord(toolConfig) && extra.toolConfig.tools) {
    return { ...asRecord(merged(body, extra)), toolConfig: withOptions(toolConfig, extra.toolConfig) };
  }
  if (!Array.isArray(extra.tools)) return merged(body, extra);
  const nameOf = (tool: unknown): unknown =>
    asRecord(tool).name ?? asRecord(asRecord(tool).function ?? asRecord(tool).toolSpec).name;
  const names = new Set(extra.tools.map(nameOf).filter(Boolean));
  const own = asList(asRecord(body).tools).filter((tool) => !names.has(nameOf(tool)));
  return merged(body, { ...extra, tools: [...own, ...extra.tools] });
}

/** Objects are merged at every depth; anything else replaces. */
function merged(base: unknown, extra: unknown): unknown {
  if (!isRecord(base) || !isRecord(extra)) return extra;
  const overlaid = Object.entries(extra).map(([name, value]) => [
    name,
    merged(Object.hasOwn(base, name) ? base[name] : undefined, value),
  ]);
  return { ...base, ...Object.fromEntries(overlaid) };
}
