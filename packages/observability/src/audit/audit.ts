import { type AnyLayer, defineLayer, explain, type Note } from "@llayer/core";
import { accepts, checkOptions, isRecord, notify } from "@llayer/core/kit";
import { type Observer, observeCall } from "../observe.js";
import type { CallRecord } from "../record.js";
import { amountOf } from "../spend.js";
import { chain, type Facts } from "./chain.js";
import { type AuditDecision, type AuditEntry, type ChainEnd, chainEndRule, chainStart } from "./entry.js";

/** A high-risk block: the call's facts, and the decision. */
export interface AuditAlert extends Facts {
  readonly decision: AuditDecision;
}

export interface AuditOptions {
  /** Stores one entry. The next waits for it; the call does not. */
  readonly write: (entry: AuditEntry) => unknown;
  /** A secret, without which an altered chain cannot be hashed anew. Default: none. */
  readonly key?: string;
  /** The last entry written, to go on from. Default: a new chain. */
  readonly after?: ChainEnd | undefined;
  /** Entries that may wait for `write`. Default 10,000. */
  readonly maxPending?: number;
  /** Hears of failed writes and of calls left out. Default `console.error`. */
  readonly onError?: (error: unknown) => unknown;
  /** The risk, from 0 to 1, at which a block alerts. A block with no score counts as 0. Default 0.8. */
  readonly alertRisk?: number;
  /** Hears of each high-risk block, whether or not the writer works. */
  readonly onAlert?: (alert: AuditAlert) => unknown;
}

export type Audit = AnyLayer & {
  /** Writes what is waiting, and rejects if the writer fails. */
  flush(): Promise<void>;
};

const maxDecisions = 100;

/**
 * Records who called what, and what the guards decided, in a hash chain.
 *
 * @example
 * const audited = audit({ write: (entry) => appendFile("audit.jsonl", `${JSON.stringify(entry)}\n`) });
 */
export function audit(options: AuditOptions): Audit {
  checkOptions("audit", options, {
    write: accepts.required(accepts.function),
    key: accepts.text,
    after: chainEndRule,
    maxPending: accepts.integer(1),
    onError: accepts.function,
    alertRisk: accepts.number(0, 1),
    onAlert: accepts.function,
  });
  const {
    write,
    key,
    after = chainStart,
    maxPending = 10_000,
    onError = printError,
    alertRisk = 0.8,
    onAlert,
  } = options;
  const { append, flush } = chain({ write, key, after, maxPending, onError });
  const layer = defineLayer<AnyLayer>("audit", (next) => {
    const { provider } = explain(next);
    return (request, call) => {
      const decisions: AuditDecision[] = [];
      const observer: Observer = {
        onNote(note) {
          // When full, the last place is written over, because a block comes last.
          if (note.layer === "guardrails" || note.layer === "pii")
            decisions[Math.min(decisions.length, maxDecisions - 1)] = decisionOf(note);
        },
        onCall(record) {
          const facts = factsOf(record, decisions);
          append(facts);
          const decision = decisions.find(({ action, risk = 0 }) => action === "blocked" && risk >= alertRisk);
          if (decision) notify(onAlert, { ...facts, decision });
        },
      };
      return observeCall(next, request, call, observer, provider);
    };
  });
  return Object.assign(layer, { flush });
}

function printError(error: unknown): void {
  console.error("audit: an entry was not written.", error);
}

/** Only strings are kept, so that nothing in an entry can fail to be hashed and hold up the chain. */
function texts(fields: Record<string, unknown>): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => typeof value === "string"));
}

function decisionOf(note: Note): AuditDecision {
  const risk = amountOf(note.risk);
  const counts = isRecord(note.counts) && Object.entries(note.counts).map(([type, n]) => [type, amountOf(n) ?? 0]);
  return {
    by: String(note.guard ?? note.layer),
    action: String(note.type),
    ...texts({ side: note.side ?? note.where, reason: note.reason }),
    ...(risk !== undefined && { risk }),
    ...(counts && { counts: Object.fromEntries(counts) }),
  };
}

function factsOf(record: CallRecord, decisions: readonly AuditDecision[]): Facts {
  const { startedAt, model, provider, outcome, errorKind } = record;
  const { user, tenant, address, requestId } = record.metadata;
  const known = texts({ user, tenant, address, requestId, model, provider, errorKind });
  return { time: new Date(startedAt).toISOString(), ...known, outcome, decisions };
}
