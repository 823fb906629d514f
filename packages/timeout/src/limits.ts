import type { Call, ChatRequest } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";

/** Milliseconds, or a function that gives them for each call; it gives `undefined` for no limit. */
export type TimeLimit<Req = ChatRequest> = number | ((request: Req, call: Call | undefined) => number | undefined);

/** At least one must be given. */
export interface TimeoutOptions<Req = ChatRequest> {
  /** Milliseconds for the whole call, to the end of its stream. Default: no limit. */
  readonly totalMs?: TimeLimit<Req>;
  /** Milliseconds until a streamed call's first output: text, reasoning or a tool call. Default: `idleMs` applies. */
  readonly firstTokenMs?: TimeLimit<Req>;
  /** Milliseconds that a streamed call may go without output, not counting waits for `onEvent`. Default: no limit. */
  readonly idleMs?: TimeLimit<Req>;
}

export type LimitName = keyof TimeoutOptions;

const duration = accepts.duration(1);
const limitRule = accepts.either(duration, accepts.function);

export function checkLimits<Req>(options: TimeoutOptions<Req>): void {
  checkOptions("timeout", options, { totalMs: limitRule, firstTokenMs: limitRule, idleMs: limitRule });
  if ((options.totalMs ?? options.firstTokenMs ?? options.idleMs) !== undefined) return;
  throw new TypeError('timeout: give "totalMs", "firstTokenMs" or "idleMs", as in timeout({ totalMs: 60_000 }).');
}

export function limitFor<Req>(
  name: LimitName,
  limit: TimeLimit<Req> | undefined,
  request: Req,
  call: Call | undefined,
): number | undefined {
  if (typeof limit !== "function") return limit;
  const ms = limit(request, call);
  if (ms === undefined || duration.test(ms)) return ms;
  const got = typeof ms === "number" ? ms : `a value of type ${typeof ms}`;
  throw new TypeError(`timeout: the function for "${name}" must give ${duration.expected}, but gave ${got}.`);
}
