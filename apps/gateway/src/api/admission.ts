import type { IncomingHttpHeaders } from "node:http";
import { bearerOf } from "../credentials.js";
import type { KnownKey } from "./keyring.js";
import type { Refusal } from "./refusal.js";

export const refusals = {
  missing: {
    status: 401,
    code: "missing_api_key",
    message: 'Send a gateway key as "Authorization: Bearer KEY" or "x-api-key: KEY".',
  },
  unknown: { status: 401, code: "invalid_api_key", message: "This is not a key of this gateway." },
  revoked: { status: 401, code: "revoked_api_key", message: "This key has been revoked." },
  expired: { status: 401, code: "expired_api_key", message: "This key has expired." },
  busy: { status: 429, code: "too_many_unknown_keys", message: "Too many unknown keys were tried. Wait a second." },
  unchecked: { status: 503, code: "key_not_checked", message: "The key could not be checked. Try again shortly." },
  nowhere: { status: 404, code: "unknown_url", message: "Nothing is served here. The API is under /v1." },
  failed: { status: 500, code: "internal_error", message: "The gateway could not answer." },
  starting: { status: 503, code: "starting", message: "The gateway is starting. Try again." },
  stopping: { status: 503, code: "shutting_down", message: "The gateway is shutting down. Try again." },
} as const satisfies Record<string, Refusal>;

export function secretOf(headers: IncomingHttpHeaders): string | undefined {
  return (
    bearerOf(headers.authorization) ?? ((headers["x-api-key"] ?? headers["x-goog-api-key"])?.toString() || undefined)
  );
}

/** Why a key that exists may not be used now, from this address. */
export function refusalOf({ key, allowsAddress }: KnownKey, address: string): Refusal | undefined {
  if (key.revokedAt !== undefined) return refusals.revoked;
  if (key.expiresAt !== undefined && key.expiresAt <= Date.now()) return refusals.expired;
  if (allowsAddress(address)) return undefined;
  return { status: 403, code: "address_not_allowed", message: `This key may not be used from ${address}.` };
}
