import { isRecord } from "../kit/json.js";
import { readErrorBody } from "./error-body.js";
import { causeOf } from "./failure-kind.js";
import { type ErrorKind, policyOf } from "./kinds.js";
import { type Overflow, overflowIn } from "./overflow.js";
import { askedWaitMs, type HeaderReader, resetWaitMs, spokenWaitMs } from "./wait-hint.js";

/** A provider's refusal: an HTTP error, or an error inside a 200, which has no status. */
export interface Failure {
  readonly status?: number;
  /** `Headers`, or a plain object. */
  readonly headers?: unknown;
  /** Parsed JSON, or text. */
  readonly body?: unknown;
}

export interface Classification {
  readonly kind: ErrorKind;
  readonly retryable: boolean;
  readonly status?: number;
  readonly retryAfterMs?: number;
  readonly provider?: string;
  readonly requestId?: string;
  readonly code?: string;
  /** Of `context-length`, where the provider states the sizes. */
  readonly overflow?: Overflow;
}

/** Reads what all providers' refusals have in common. `message` is the provider's own, and may echo a key or prompt. */
export function readFailure(failure: Failure): Classification & { readonly message: string } {
  const header = headerReader(failure.headers);
  const read = readErrorBody(failure.body);
  const awsType = header("x-amzn-errortype")?.split(":")[0];
  const body = awsType ? { ...read, codes: [awsType, ...read.codes] } : read;
  const status = failure.status !== undefined && failure.status >= 300 ? failure.status : body.status;
  const askedMs = askedWaitMs(header) ?? body.retryAfterMs;
  const spokenMs = spokenWaitMs(body.message);
  const { kind, says } = causeOf(status, body, askedMs ?? spokenMs);
  const advice = header("x-should-retry");
  // A local server that cannot parse its model's tool call answers 500 and quotes it. Another sample may parse.
  const unparsed = kind === "invalid-output" ? says?.exec(body.message)?.[0] : undefined;
  const mayPass = policyOf(kind).retry || (unparsed !== undefined && (status ?? 500) >= 500);
  const overflow = kind === "context-length" ? (body.overflow ?? overflowIn(body.message)) : undefined;
  return {
    kind,
    retryable: advice === "true" ? kind !== "quota" : advice !== "false" && mayPass,
    status,
    retryAfterMs:
      askedMs ??
      (policyOf(kind).breaker ? spokenMs : undefined) ??
      (kind === "rate-limit" ? resetWaitMs(header) : undefined),
    requestId: requestIdOf(failure.headers) ?? body.requestId,
    code: unparsed ? "malformed-tool-call" : body.codes.find((code) => /^[\w.-]+$/.test(code)),
    ...(overflow && { overflow }),
    message: unparsed ?? body.message,
  };
}

export function requestIdOf(headers: unknown): string | undefined {
  const header = headerReader(headers);
  return header("x-request-id") ?? header("request-id") ?? header("x-amzn-requestid") ?? header("apim-request-id");
}

function headerReader(headers: unknown): HeaderReader {
  return (name) => {
    if (!isRecord(headers)) return undefined;
    const value: unknown =
      typeof headers.get === "function"
        ? headers.get(name)
        : Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1];
    return value === undefined || value === null ? undefined : String(value).trim();
  };
}
