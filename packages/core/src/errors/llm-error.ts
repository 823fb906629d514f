import type { Completion } from "../chat.js";
import { type ErrorKind, policyOf } from "./kinds.js";
import type { Overflow } from "./overflow.js";

export interface ErrorDetails {
  /** Default: what the kind implies. */
  readonly retryable?: boolean;
  readonly status?: number;
  readonly retryAfterMs?: number;
  readonly provider?: string;
  readonly requestId?: string;
  /** A finer cause than `kind`: the provider's error code, or the name of the limit that was hit. */
  readonly code?: string;
  /** Of `context-length`, where the provider states the sizes. */
  readonly overflow?: Overflow;
  readonly cause?: unknown;
  /** The output so far. */
  readonly partial?: Completion;
  /** What each target threw, when all have failed. */
  readonly errors?: readonly unknown[];
}

// A registered symbol, so that duplicate copies of core recognise each other's errors.
const brand = Symbol.for("llayer.error");

/**
 * @example
 * throw new LlmError("rate-limit", "The provider is busy.", { status: 429, retryAfterMs: 2_000 });
 */
export class LlmError extends Error {
  readonly kind: ErrorKind;
  readonly retryable: boolean;
  declare readonly status?: number;
  declare readonly retryAfterMs?: number;
  declare readonly provider?: string;
  declare readonly requestId?: string;
  /** A finer cause than `kind`: the provider's error code, or the name of the limit that was hit. */
  declare readonly code?: string;
  /** Of `context-length`, where the provider states the sizes. */
  declare readonly overflow?: Overflow;
  /** What each target threw, when all have failed. Not enumerable, and other libraries' errors print as their names. */
  declare readonly errors?: readonly unknown[];
  /** The output so far. Not enumerable, so that logging the error does not print the reply. */
  declare readonly partial?: Completion;

  constructor(kind: ErrorKind, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = kind;
    this.retryable = details.retryable ?? policyOf(kind).retry;
    for (const field of ["status", "retryAfterMs", "provider", "requestId", "code", "overflow"] as const) {
      if (details[field] !== undefined) Object.assign(this, { [field]: details[field] });
    }
    if (details.errors) Object.defineProperty(this, "errors", { value: discreet(details.errors), configurable: true });
    if (details.partial) Object.defineProperty(this, "partial", { value: details.partial, configurable: true });
  }
}

/** Node prints `errors` even when it is not enumerable, and SDKs hang whole requests on theirs. */
function discreet(errors: readonly unknown[]): readonly unknown[] {
  const summary = (): unknown[] =>
    errors.map((error) => (isLlmError(error) ? error : `[${error instanceof Error ? error.name : typeof error}]`));
  return Object.defineProperty([...errors], Symbol.for("nodejs.util.inspect.custom"), { value: summary });
}

// One program can hold several copies of this class: the ESM build's, and one for each CommonJS entry point.
Object.defineProperty(LlmError, Symbol.hasInstance, {
  value(this: unknown, candidate: unknown): boolean {
    return this === LlmError ? isLlmError(candidate) : Function.prototype[Symbol.hasInstance].call(this, candidate);
  },
});

Object.defineProperties(LlmError.prototype, {
  name: { value: "LlmError", writable: true, configurable: true },
  [brand]: { value: true },
});

/** Recognises an `LlmError`, even across duplicate copies of core. */
export function isLlmError(error: unknown): error is LlmError {
  return typeof error === "object" && error !== null && brand in error;
}
