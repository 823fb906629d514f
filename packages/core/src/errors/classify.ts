import { isRecord } from "../kit/json.js";
import { type Classification, type Failure, readFailure } from "./failure.js";
import { isLlmError } from "./llm-error.js";

type Thrown = Record<string, unknown>;

const maxCauseDepth = 8;
const timeoutCode = /^(ETIMEDOUT|ESOCKETTIMEDOUT|UND_ERR_(CONNECT|HEADERS|BODY)_TIMEOUT)$/;
const networkCode =
  /^(ECONN\w+|ENOTFOUND|EAI_AGAIN|EPIPE|E(HOST|NET)(UNREACH|DOWN)|UND_ERR_(SOCKET|CLOSED)|ERR_STREAM_PREMATURE_CLOSE|ERR_HTTP2_\w+|Connection(Refused|Closed))$/;
// Every runtime's fetch reports a lost connection as a TypeError, in its own words.
const fetchFailure =
  /^(fetch failed|terminated|Failed to fetch|Load failed|network error|NetworkError when|Network connection lost|error (sending request|reading a body))/;
const programmingErrors = ["TypeError", "RangeError", "ReferenceError", "SyntaxError", "URIError", "EvalError"];

/**
 * Tells what kind of failure anything thrown is: ours, fetch's, or an SDK's (OpenAI, Anthropic, Google, AWS, the AI SDK,
 * LangChain), known by its shape. It never throws.
 *
 * @example
 * const { kind, retryable, retryAfterMs } = classify(error);
 */
export function classify(error: unknown): Classification {
  try {
    let suspected: Classification | undefined;
    let thrown = error;
    for (let depth = 0; depth < maxCauseDepth && isRecord(thrown); depth++) {
      const known = recognise(thrown);
      if (known) return withoutBlanks(known);
      // A cause beneath may still show that the lost connection was a timeout.
      if (isConnectionFailure(thrown)) suspected = { kind: "network", retryable: true };
      thrown = thrown.cause ?? thrown.lastError ?? (Array.isArray(thrown.errors) ? thrown.errors.at(-1) : undefined);
    }
    return suspected ?? { kind: "unknown", retryable: !(isRecord(error) && isNamed(error, programmingErrors)) };
  } catch {
    return { kind: "unknown", retryable: false }; // a getter on the error threw
  }
}

function recognise(thrown: Thrown): Classification | undefined {
  if (isLlmError(thrown)) return thrown;
  const failure = failureOf(thrown);
  if (failure) {
    const read = readFailure(failure);
    const requestId = thrown.requestID ?? (isRecord(thrown.$metadata) ? thrown.$metadata.requestId : undefined);
    return typeof requestId === "string" ? { ...read, requestId } : read;
  }
  const code = typeof thrown.code === "string" ? thrown.code : "";
  if (timeoutCode.test(code) || isNamed(thrown, ["TimeoutError", "APIConnectionTimeoutError"])) {
    return { kind: "timeout", retryable: true, code: code || undefined };
  }
  if (networkCode.test(code)) return { kind: "network", retryable: true, code };
  if (isNamed(thrown, ["ContextOverflowError"])) return { kind: "context-length", retryable: false };
  if (isNamed(thrown, ["AI_LoadAPIKeyError"])) return { kind: "auth", retryable: false };
  return undefined;
}

function failureOf(thrown: Thrown): Failure | undefined {
  const response = [thrown.response, thrown.$response].find(isRecord) ?? {};
  const awsStatus = isRecord(thrown.$metadata) ? thrown.$metadata.httpStatusCode : undefined;
  const status = [thrown.status, thrown.statusCode, response.status, awsStatus].find(
    (value): value is number => typeof value === "number" && value >= 400 && value <= 599,
  );
  const headers = thrown.headers ?? thrown.responseHeaders ?? response.headers;
  if (thrown.$fault) return { status, headers, body: { code: thrown.name, message: thrown.message } };
  // With no status, the SDK met the error inside a 200 stream.
  if (isRecord(thrown.error) && (status !== undefined || "headers" in thrown)) {
    return { status, headers, body: thrown.error };
  }
  if (status === undefined) return isBareBody(thrown) ? { body: thrown } : undefined;
  return { status, headers, body: thrown.responseBody || response.data || thrown.error || bodyInMessage(thrown) };
}

/** The AI SDK passes on an error inside a stream as the provider's own JSON. */
function isBareBody(thrown: Thrown): boolean {
  const body = isRecord(thrown.error) ? thrown.error : thrown;
  return !("stack" in thrown) && typeof body.message === "string" && typeof body.type === "string";
}

/** Google's SDKs keep the body only in the message, at times after a few words of their own. */
function bodyInMessage({ message, code, errorDetails }: Thrown): unknown {
  const start = typeof message === "string" ? message.indexOf('{"error"') : -1;
  return start >= 0 ? String(message).slice(start) : { message, code, details: errorDetails };
}

function isConnectionFailure(thrown: Thrown): boolean {
  return (
    isNamed(thrown, ["APIConnectionError", "NetworkError"]) ||
    (isNamed(thrown, ["TypeError", "Error"]) && fetchFailure.test(String(thrown.message)))
  );
}

/** The official SDKs leave `name` as "Error", so the class's own name counts too. */
function isNamed(thrown: Thrown, names: readonly string[]): boolean {
  return names.includes(String(thrown.name)) || names.includes(thrown.constructor?.name);
}

function withoutBlanks({
  kind,
  retryable,
  status,
  retryAfterMs,
  provider,
  requestId,
  code,
  overflow,
}: Classification): Classification {
  const known = Object.entries({ status, retryAfterMs, provider, requestId, code, overflow }).filter(
    ([, value]) => value !== undefined,
  );
  return { kind, retryable, ...Object.fromEntries(known) };
}
