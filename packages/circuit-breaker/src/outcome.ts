import { type BreakerReport, type Call, classify } from "@llayer/core";
import { extend, policyOf, watchCall } from "@llayer/core/kit";

export interface Outcome extends Pick<BreakerReport, "outcome" | "retryAfterMs"> {
  /** A failure that something in the request could have caused. */
  readonly mayBeTheRequests?: boolean;
}

export const success: Outcome = { outcome: "success" };
export const neutral: Outcome = { outcome: "neutral" };

/** Decides whether a call's failure is the provider's. */
interface Judge {
  /** The call to pass beneath. */
  readonly call: Call | undefined;
  outcomeOf(error: unknown): Outcome;
}

export function judge(call: Call | undefined): Judge {
  const watch = watchCall(call);
  const send = watch.call?.onEvent;
  let unread = 0;
  const countRead = (): void => {
    unread--;
  };
  const onEvent: Call["onEvent"] =
    send &&
    ((event) => {
      const pending = send(event);
      if (!pending) return;
      unread++;
      pending.then(countRead, countRead);
      return pending;
    });
  return {
    call: onEvent ? extend(call, { onEvent }) : call,
    outcomeOf(error) {
      if (watch.callerFailed()) return neutral;
      const { kind, retryAfterMs = 0 } = classify(error);
      // A caller that stops reading runs out any deadline, however well the provider is.
      if (!policyOf(kind).breaker || (kind === "timeout" && unread > 0)) return neutral;
      const mayBeTheRequests = retryAfterMs === 0 && (kind === "server" || kind === "unknown" || kind === "timeout");
      // JSON cannot carry an infinite hint to a store.
      return {
        outcome: "failure",
        retryAfterMs: retryAfterMs > 0 ? Math.min(retryAfterMs, 2 ** 31) : 0,
        mayBeTheRequests,
      };
    },
  };
}
