import {
  type BreakerAdmission,
  type BreakerChange,
  type BreakerRules,
  type BreakerStore,
  type Call,
  classify,
  LlmError,
  type Stored,
} from "@llayer/core";
import { abortable, extend, notify } from "@llayer/core/kit";
import { type Address, type CircuitStatus, statusesOf } from "./keys.js";
import { memoryBreakerStore } from "./memory-store.js";
import type { CircuitBreakerOptions } from "./options.js";
import { neutral, type Outcome } from "./outcome.js";
import { trackSuspects } from "./suspects.js";

/** Reports how an admitted call ended. It never throws, and gives a promise only where a state may be changing. */
type Leave = (outcome: Outcome) => Promise<void> | undefined;

/** The layer's dealings with its store, which may be slow or down. */
interface Gate {
  /** Throws or rejects where the call is refused. */
  enter(address: Address, call: Call | undefined): Stored<Leave>;
  circuits(): Promise<CircuitStatus[]>;
}

interface Visit extends Address {
  readonly id: string;
  readonly call: Call | undefined;
}

export function gate(options: CircuitBreakerOptions, rules: BreakerRules): Gate {
  const own = memoryBreakerStore();
  const { name = "", store = own, whenStoreFails = "local" } = options;
  const suspects = trackSuspects(rules.maxKeys, rules.windowMs + rules.maxCooldownMs);
  let idPrefix = "";
  let visits = 0;

  function note(
    { call, subject }: Visit,
    details: { readonly type: string; readonly [detail: string]: unknown },
  ): void {
    notify(call?.onNote, { layer: "circuitBreaker", ...details, ...(name && { name }), ...subject });
  }

  function noteStoreFailure(visit: Visit, operation: string, error: unknown): void {
    // A store's message may hold its address and password.
    note(visit, { type: "store-failed", operation, kind: classify(error).kind });
  }

  function announce(visit: Visit, change: BreakerChange): void {
    if (change.type !== "none") note(visit, change);
  }

  function report(to: BreakerStore, visit: Visit, ending: Outcome, ticket?: number): Promise<void> | undefined {
    const { mayBeTheRequests: _local, ...outcome } = ending;
    try {
      const answer = to.report(name, visit.key, extend({ id: visit.id, ticket }, outcome), rules);
      if ("then" in answer) {
        return answer
          .then((change) => announce(visit, change))
          .catch((error: unknown) => noteStoreFailure(visit, "report", error));
      }
      announce(visit, answer);
    } catch (error) {
      noteStoreFailure(visit, "report", error);
    }
    return undefined;
  }

  function follow(from: BreakerStore, visit: Visit, admission: BreakerAdmission): Leave {
    const remember = ({ outcome, mayBeTheRequests = false }: Outcome): undefined => {
      if (outcome === "failure") suspects.failed(visit.key, visit.call, mayBeTheRequests);
    };
    if (admission.type === "refused") {
      if (!suspects.isBystander(visit.key, visit.call)) throw openError(visit, admission.retryAfterMs);
      note(visit, { type: "bypassed" });
      return remember;
    }
    if (admission.type === "full") {
      const message = `${rules.maxKeys} circuits are open or failing, and there is no room for another. Raise "maxKeys".`;
      throw new LlmError("throttled", message, { code: "maxKeys" });
    }
    const isProbe = admission.type === "probe";
    if (isProbe) note(visit, { type: "half-open" });
    return (outcome) => {
      remember(outcome);
      const reporting = report(from, visit, outcome, admission.ticket);
      return isProbe || outcome.outcome === "failure" ? reporting : undefined;
    };
  }

  function withoutStore(visit: Visit, error: unknown): Stored<Leave> {
    noteStoreFailure(visit, "admit", error);
    // The store may have granted the probe and lost its answer.
    void report(store, { ...visit, call: undefined }, neutral);
    if (whenStoreFails === "local") return ask(own, visit);
    if (whenStoreFails === "allow") return () => undefined;
    throw new LlmError("circuit-open", 'The circuit breaker\'s store failed, and "whenStoreFails" is "refuse".', {
      code: "store-failed",
      retryAfterMs: rules.cooldownMs,
    });
  }

  async function awaitAdmission(visit: Visit, answer: Promise<BreakerAdmission>): Promise<Leave> {
    const signal = visit.call?.signal;
    let admission: BreakerAdmission;
    try {
      admission = checked(await abortable(answer, signal));
      signal?.throwIfAborted();
    } catch (error) {
      if (!signal?.aborted) return withoutStore(visit, error);
      const release = (late?: BreakerAdmission): unknown =>
        report(store, { ...visit, call: undefined }, neutral, late && "ticket" in late ? late.ticket : undefined);
      answer.then(checked).then(release, () => release());
      throw signal.reason;
    }
    return follow(store, visit, admission);
  }

  function ask(from: BreakerStore, visit: Visit): Stored<Leave> {
    let admission: BreakerAdmission;
    try {
      const answer = from.admit(name, visit.key, visit.id, rules);
      if ("then" in answer) return awaitAdmission(visit, answer);
      admission = checked(answer);
    } catch (error) {
      return withoutStore(visit, error);
    }
    return follow(from, visit, admission);
  }

  return {
    enter({ key, subject }, call) {
      // Made on first use, because some runtimes forbid randomness while a module loads.
      if (store !== own) idPrefix ||= crypto.randomUUID();
      return ask(store, { key, subject, call, id: `${idPrefix}:${visits++}` });
    },
    async circuits() {
      try {
        return (await store.circuits(name)).flatMap(statusesOf);
      } catch (error) {
        if (whenStoreFails !== "local") throw error;
        return (await own.circuits(name)).flatMap(statusesOf);
      }
    },
  };
}

function checked(admission: BreakerAdmission): BreakerAdmission {
  if (typeof admission?.type === "string") return admission;
  throw new TypeError("The breaker store's admit gave no admission.");
}

function openError({ subject }: Address, retryAfterMs: number): LlmError {
  const target = subject.provider ?? "the provider";
  const message = `The circuit for ${target} is open after repeated failures. Try again in ${retryAfterMs} ms.`;
  return new LlmError("circuit-open", message, { retryAfterMs, provider: subject.provider });
}
