import type { ErrorKind } from "@llayer/core";
import type { Fields } from "./paths.js";

/** What a client may be told about an error, in any format. */
export interface Failure {
  readonly status: number;
  readonly kind: ErrorKind;
  readonly message: string;
  /** OpenAI's code where it has one that clients act on, and otherwise the kind in snake case. */
  readonly code: string;
  /** The field at fault. */
  readonly param?: string;
  readonly retryAfterMs?: number;
}

// A registered symbol, since a format and the server may each have their own copy of this module.
const brand = Symbol.for("llayer.refusal");

/** Refuses a field by name. `reason` finishes the sentence that the name begins: "must be a list". */
export function refuse(field: string, reason: string): never {
  const param = field.length > 200 ? `${field.slice(0, 200)}...` : field;
  return refuseRequest(400, "invalid_request", `\`${param}\` ${reason}.`, param);
}

/** Refuses the request as a whole, before any work. */
export function refuseRequest(status: number, code: string, message: string, param?: string): never {
  const failure: Failure = { status, kind: status === 404 ? "not-found" : "bad-request", code, message, param };
  throw Object.assign(new Error(message), { failure, [brand]: true });
}

export function isRefusal(error: unknown): error is Error & { readonly failure: Failure } {
  return error instanceof Error && brand in error;
}

/** Refuses the first of these fields that is given with a value of another type. */
export function requireTypes(body: Fields, types: Readonly<Record<string, "string" | "number" | "boolean">>): void {
  for (const [name, type] of Object.entries(types)) {
    if (body[name] != null && typeof body[name] !== type) refuse(name, `is not valid: expected a ${type}`);
  }
}
