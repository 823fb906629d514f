import { canonicalJson, sha256 } from "@llayer/core/kit";

/** What a guard, or `pii`, did. */
export interface AuditDecision {
  /** The guard's name, or `pii`. */
  readonly by: string;
  /** The note's type: `blocked`, `flagged`, `rewritten`, `hidden`... */
  readonly action: string;
  readonly side?: string;
  readonly reason?: string;
  readonly risk?: number;
  /** From `pii`: how many values of each type. */
  readonly counts?: Readonly<Record<string, number>>;
}

/** One call in the chain. */
export interface AuditEntry {
  readonly version: 1;
  /** Counts from 1. */
  readonly sequence: number;
  /** When the call began, in ISO 8601. */
  readonly time: string;
  readonly user?: string;
  readonly tenant?: string;
  readonly address?: string;
  readonly requestId?: string;
  readonly model?: string;
  readonly provider?: string;
  readonly outcome: "ok" | "error" | "aborted";
  readonly errorKind?: string;
  readonly decisions: readonly AuditDecision[];
  /** Calls left out just before this one, because too many were waiting to be written. */
  readonly lost?: number;
  /** The `hash` of the entry before, or "" for the first. */
  readonly previous: string;
  /** SHA-256, or HMAC-SHA-256 with a key, of the other fields as JSON with sorted keys. */
  readonly hash: string;
}

export type ChainEnd = Pick<AuditEntry, "sequence" | "hash">;

export const chainStart: ChainEnd = { sequence: 0, hash: "" };

export const chainEndRule = {
  expected: "an audit entry, with its sequence and hash",
  test: (value: unknown): boolean => {
    const { sequence, hash } = Object(value);
    return Number.isSafeInteger(sequence) && typeof hash === "string";
  },
};

export function hasher(key: string | undefined): (fields: object) => Promise<string> {
  if (key === undefined) return async (fields) => sha256(canonicalJson(fields));
  const encoder = new TextEncoder();
  const imported = crypto.subtle.importKey("raw", encoder.encode(key), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  return async (fields) => {
    const mac = await crypto.subtle.sign("HMAC", await imported, encoder.encode(canonicalJson(fields)));
    return Array.from(new Uint8Array(mac), (byte) => byte.toString(16).padStart(2, "0")).join("");
  };
}
