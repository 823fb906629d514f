import { LlmError } from "@llayer/core";
import { abortable, accepts, checkOptions, isRecord, type Rule, readEnv } from "@llayer/core/kit";

/** What users may give any adapter. */
export interface ProviderOptions {
  /** Default: the provider's usual variable, read on each call. A function is asked on each call, for rotation. */
  readonly apiKey?: string | (() => string | Promise<string>);
  /** Default: the provider's usual variable, or else its public address. */
  readonly baseUrl?: string;
  /** Default: the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Sent with every request, over the adapter's own. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** Where a provider is, and how it knows the caller. */
export interface Service {
  /** The `provider` of completions and errors, and the key in `providerOptions`. */
  readonly name: string;
  /** Variables are tried in order. A function gives the default on each call, and may throw an `LlmError`. */
  readonly baseUrl: {
    readonly env?: readonly string[];
    readonly default?: string | (() => string);
    /** Adds what users may leave off the base URL, such as the API's version. `base` has no trailing slash. */
    expand?(base: string): string;
  };
  readonly apiKey: {
    readonly env?: readonly string[];
    /** A request with no key is sent all the same. */
    readonly optional?: boolean;
    /** The same, where the base URL is on this machine or a private network. */
    readonly optionalLocally?: boolean;
    /** Default: `authorization: Bearer <key>`. */
    headers?(key: string): Record<string, string>;
  };
}

const headerName = /^[\w!#$%&'*+.^`|~-]+$/;
const headerValue = /^[\t\x20-\x7e\x80-\xff]*$/;
// A name with no dot is one of a container or of the local network.
const localHost =
  /^([\w-]+|.*\.(local|localhost|internal)|\[::1\]|(127\.\d+|10\.\d+|192\.168|172\.(1[6-9]|2\d|3[01]))\.\d+\.\d+)$/;
const urlExpected = "an http or https URL with no user name or password";

/** The rules for `ProviderOptions`, for an adapter that has more options of its own. */
export const providerOptionRules: Readonly<Record<keyof ProviderOptions, Rule>> = {
  apiKey: accepts.either(accepts.text, accepts.function),
  baseUrl: { expected: urlExpected, test: (value) => typeof value === "string" && parseUrl(value) !== undefined },
  fetch: accepts.function,
  headers: {
    expected: "an object of header names and one-line strings",
    test: (value) =>
      isRecord(value) &&
      Object.entries(value).every(
        ([name, text]) => headerName.test(name) && typeof text === "string" && headerValue.test(text),
      ),
  },
};

export interface Address {
  /** With no trailing slash or query. */
  readonly base: string;
  /** The base URL's own query, without "?". */
  readonly query: string;
  /** Names this endpoint in `opaque`: the provider, and the host too unless that is the default one. */
  readonly issuer: string;
}

export interface Connection {
  address(): Address;
  key(signal: AbortSignal | undefined): string | undefined | Promise<string | undefined>;
}

export function connect(service: Service, options: ProviderOptions): Connection {
  checkOptions(service.name, options, providerOptionRules);
  const { name, baseUrl, apiKey } = service;
  let known: { url: string; address: Address; isLocal: boolean } | undefined;

  function checked(given: unknown): string | undefined {
    const key = typeof given === "string" ? given.trim() : "";
    // fetch would refuse such a key with an error that quotes it.
    if (!/^[\x20-\x7e]*$/.test(key)) throw authError("the API key holds a line break or a character beyond ASCII");
    if (key !== "") return key;
    if (options.apiKey === undefined && (apiKey.optional || (apiKey.optionalLocally && known?.isLocal)))
      return undefined;
    if (options.apiKey !== undefined) throw authError("the apiKey option gave no key");
    if (Object.keys(options.headers ?? {}).some((header) => /^authorization$|api-key$/i.test(header))) return undefined;
    throw authError(`there is no API key. ${remedy(apiKey.env, "apiKey")}`);
  }

  function authError(reason: string): LlmError {
    return new LlmError("auth", `${name}: ${reason}.`, { provider: name, code: "no-credentials" });
  }

  return {
    address() {
      const given = options.baseUrl ?? firstSet(baseUrl.env);
      const url = given ?? (typeof baseUrl.default === "function" ? baseUrl.default() : baseUrl.default);
      if (known && known.url === url) return known.address;
      const parsed = url === undefined ? undefined : parseUrl(url);
      if (url === undefined || !parsed) {
        const reason = url === undefined ? "there is no base URL" : `the base URL must be ${urlExpected}`;
        throw new LlmError("not-found", `${name}: ${reason}. ${remedy(baseUrl.env, "baseUrl")}.`, { provider: name });
      }
      const isDefault = typeof baseUrl.default === "string" && parseUrl(baseUrl.default)?.host === parsed.host;
      const bare = parsed.origin + parsed.pathname.replace(/\/+$/, "");
      const base = baseUrl.expand?.(bare) ?? bare;
      known = {
        url,
        isLocal: localHost.test(parsed.hostname),
        address: { base, query: parsed.search.slice(1), issuer: isDefault ? name : `${name}@${parsed.host}` },
      };
      return known.address;
    },
    key(signal) {
      if (typeof options.apiKey === "function") return abortable(options.apiKey(), signal).then(checked);
      return checked(options.apiKey ?? firstSet(apiKey.env));
    },
  };
}

function firstSet(variables: readonly string[] = []): string | undefined {
  for (const variable of variables) {
    const value = readEnv(variable);
    if (value) return value;
  }
  return undefined;
}

function remedy(variables: readonly string[] | undefined, option: string): string {
  return variables?.length ? `Set ${variables.join(" or ")}, or pass ${option}` : `Pass ${option}`;
}

function parseUrl(text: string): URL | undefined {
  try {
    const url = new URL(text);
    return /^https?:$/.test(url.protocol) && url.username === "" && url.password === "" ? url : undefined;
  } catch {
    return undefined;
  }
}
