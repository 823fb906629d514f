import { accepts, checkOptions, type Rule } from "@llayer/core/kit";

const names = [
  "rate-limit",
  "quota",
  "status",
  "html",
  "reset",
  "no-headers",
  "pings",
  "stall",
  "cut",
  "error-event",
  "malformed",
  "linger",
] as const;
const hints = ["retry-after-ms", "retry-after", "date", "reset", "none"] as const;

export interface FaultDetails {
  readonly type: (typeof names)[number];
  /** For "status" (default 500), "html" (502) and "error-event" (529). */
  readonly status?: number;
  /** The wait that an error asks for, in milliseconds. Default: 1,000 for "rate-limit", otherwise none. */
  readonly retryAfterMs?: number;
  /** Which header carries the wait. Default: "retry-after-ms". "retry-after" and "date" round up to seconds. */
  readonly hint?: (typeof hints)[number];
  /** Tokens sent before "stall", "cut", "error-event" or "malformed". Default: half of the reply. */
  readonly afterTokens?: number;
  /** "cut" ends the HTTP body properly, as a proxy may, and keeps the connection. Default: false. */
  readonly clean?: boolean;
  /** Milliseconds between "pings". Default: 50. */
  readonly everyMs?: number;
}

/** A fault's name, an HTTP status, or either with details. */
export type Fault = FaultDetails["type"] | number | FaultDetails;

const rules: Record<keyof FaultDetails, Rule> = {
  type: accepts.required(accepts.oneOf(...names)),
  status: accepts.integer(200, 599),
  retryAfterMs: accepts.duration(),
  hint: accepts.oneOf(...hints),
  afterTokens: accepts.integer(0),
  clean: accepts.boolean,
  everyMs: accepts.duration(1),
};

export function readFault(fault: Fault): FaultDetails {
  if (typeof fault === "string") return readFault({ type: fault });
  if (typeof fault === "number") return readFault({ type: "status", status: fault });
  checkOptions("simulator fault", fault, rules);
  return fault;
}

export function waitHeaders(
  fault: FaultDetails,
  resetHeaders: (ms: number) => Record<string, string>,
): Record<string, string> {
  const waitMs = fault.retryAfterMs ?? (fault.type === "rate-limit" ? 1_000 : undefined);
  if (waitMs === undefined) return {};
  const seconds = Math.ceil(waitMs / 1_000);
  switch (fault.hint ?? "retry-after-ms") {
    case "retry-after-ms":
      return { "retry-after-ms": String(waitMs) };
    case "retry-after":
      return { "retry-after": String(seconds) };
    case "date": {
      const now = Date.now();
      return { date: new Date(now).toUTCString(), "retry-after": new Date(now + seconds * 1_000).toUTCString() };
    }
    case "reset":
      return resetHeaders(waitMs);
    case "none":
      return {};
  }
}
