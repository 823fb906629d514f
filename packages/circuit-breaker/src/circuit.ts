// The state machine: pure functions of a circuit and the time.
//
// Failures usually come back sooner than answers, so of 200 calls sent together to a provider that fails a fifth, the
// first 40 results are all failures. Both rules therefore go by tickets, the order in which calls began: a streak must
// have next to no gaps, and the rate counts calls in flight as not failed.
import type { BreakerAdmission, BreakerChange, BreakerReading, BreakerReport, BreakerRules } from "@llayer/core";

export interface Circuit {
  /** The next ticket to give. */
  readonly nextTicket: number;
  /** Tickets below this were given before the circuit last opened or closed. */
  readonly firstTicket: number;
  /** Times opened since it was last closed: 0 means closed. */
  readonly openings: number;
  readonly openUntil: number;
  readonly probeId: string;
  readonly probeUntil: number;
  /** The end of the longest wait hint since the last success. */
  readonly hintUntil: number;
  /** Until then it holds news of trouble, and must not be dropped. */
  readonly keepUntil: number;
  /** Results since the last success, and the lowest and highest of their tickets. */
  readonly streakFailures: number;
  readonly streakNeutrals: number;
  readonly streakLow: number;
  readonly streakHigh: number;
  /** The window is two halves. A result belongs to the half in which its call began. */
  readonly newStartedAt: number;
  readonly newFirstTicket: number;
  readonly newFailures: number;
  readonly newNeutrals: number;
  readonly oldFirstTicket: number;
  readonly oldFailures: number;
  readonly oldNeutrals: number;
}

type Step<Answer> = readonly [Circuit, Answer];
type Opened = Extract<BreakerChange, { type: "opened" }>;

export const unchanged: BreakerChange = { type: "none" };
const keepMs = 600_000;
// In an outage a few calls are always still on their way, so a streak with no gap at all might never be seen.
const minStreakDensity = 0.9;

export function closedCircuit(ticket: number, now: number): Circuit {
  return {
    nextTicket: ticket,
    firstTicket: ticket,
    openings: 0,
    openUntil: 0,
    probeId: "",
    probeUntil: 0,
    hintUntil: 0,
    keepUntil: 0,
    streakFailures: 0,
    streakNeutrals: 0,
    streakLow: 0,
    streakHigh: 0,
    newStartedAt: now,
    newFirstTicket: ticket,
    newFailures: 0,
    newNeutrals: 0,
    oldFirstTicket: ticket,
    oldFailures: 0,
    oldNeutrals: 0,
  };
}

export function admit(circuit: Circuit, id: string, rules: BreakerRules, now: number): Step<BreakerAdmission> {
  const ticket = circuit.nextTicket;
  const nextTicket = ticket + 1;
  if (circuit.openings === 0) {
    return [withTicketTaken(slide(circuit, rules, now)), { type: "pass", ticket }];
  }
  // A probe seldom needs its whole lease, so others are told to come back sooner.
  const waitMs = Math.max(circuit.openUntil - now, Math.min(circuit.probeUntil - now, rules.cooldownMs));
  if (waitMs > 0) return [circuit, { type: "refused", retryAfterMs: Math.ceil(waitMs) }];
  const probeUntil = now + rules.probeMs;
  const probing = { ...circuit, nextTicket, probeId: id, probeUntil, keepUntil: probeUntil + keepMs };
  return [probing, { type: "probe", ticket }];
}

export function settle(circuit: Circuit, report: BreakerReport, rules: BreakerRules, now: number): Step<BreakerChange> {
  const { ticket, outcome } = report;
  if (circuit.openings > 0 && outcome === "neutral") {
    return [circuit.probeId === report.id ? { ...circuit, probeId: "", probeUntil: 0 } : circuit, unchanged];
  }
  if (ticket === undefined || ticket < circuit.firstTicket || ticket >= circuit.nextTicket) return [circuit, unchanged];
  if (outcome === "success") {
    // A probe that outlived its lease still decides, or a model slower than `probeMs` could never close the circuit.
    if (circuit.openings > 0) return [closedCircuit(circuit.nextTicket, now), { type: "closed" }];
    if (circuit.streakFailures === 0) return [circuit, unchanged];
    return [{ ...circuit, streakFailures: 0, streakNeutrals: 0, hintUntil: 0 }, unchanged];
  }
  if (outcome === "neutral") return [countNeutral(circuit, ticket), unchanged];
  const hintUntil = Math.max(circuit.hintUntil, now + Math.min(report.retryAfterMs ?? 0, rules.maxCooldownMs));
  const keepUntil = now + Math.max(keepMs, rules.windowMs);
  const failed = { ...countFailure(slide(circuit, rules, now), ticket), hintUntil, keepUntil };
  const reason = circuit.openings > 0 ? "probe" : brokenRule(failed, rules);
  return reason ? open(failed, reason, rules, now) : [failed, unchanged];
}

export function read(circuit: Circuit, now: number): Omit<BreakerReading, "key"> {
  if (circuit.openings === 0) return { state: "closed", retryAfterMs: 0 };
  const retryAfterMs = Math.max(0, Math.ceil(circuit.openUntil - now));
  return { state: retryAfterMs > 0 ? "open" : "half-open", retryAfterMs };
}

/** Written out, because every call comes here, and spreading this many fields takes a microsecond in Node 20. */
function withTicketTaken(circuit: Circuit): Circuit {
  return {
    nextTicket: circuit.nextTicket + 1,
    firstTicket: circuit.firstTicket,
    openings: circuit.openings,
    openUntil: circuit.openUntil,
    probeId: circuit.probeId,
    probeUntil: circuit.probeUntil,
    hintUntil: circuit.hintUntil,
    keepUntil: circuit.keepUntil,
    streakFailures: circuit.streakFailures,
    streakNeutrals: circuit.streakNeutrals,
    streakLow: circuit.streakLow,
    streakHigh: circuit.streakHigh,
    newStartedAt: circuit.newStartedAt,
    newFirstTicket: circuit.newFirstTicket,
    newFailures: circuit.newFailures,
    newNeutrals: circuit.newNeutrals,
    oldFirstTicket: circuit.oldFirstTicket,
    oldFailures: circuit.oldFailures,
    oldNeutrals: circuit.oldNeutrals,
  };
}

function slide(circuit: Circuit, { windowMs }: BreakerRules, now: number): Circuit {
  const halves = Math.floor((now - circuit.newStartedAt) / (windowMs / 2));
  if (halves < 1) return circuit;
  const keepsHalf = halves === 1;
  return {
    ...circuit,
    newStartedAt: circuit.newStartedAt + (halves * windowMs) / 2,
    newFirstTicket: circuit.nextTicket,
    newFailures: 0,
    newNeutrals: 0,
    oldFirstTicket: keepsHalf ? circuit.newFirstTicket : circuit.nextTicket,
    oldFailures: keepsHalf ? circuit.newFailures : 0,
    oldNeutrals: keepsHalf ? circuit.newNeutrals : 0,
  };
}

function countFailure(circuit: Circuit, ticket: number): Circuit {
  const isFirst = circuit.streakFailures === 0;
  return {
    ...circuit,
    streakFailures: circuit.streakFailures + 1,
    streakLow: isFirst ? ticket : Math.min(circuit.streakLow, ticket),
    streakHigh: isFirst ? ticket : Math.max(circuit.streakHigh, ticket),
    newFailures: circuit.newFailures + Number(ticket >= circuit.newFirstTicket),
    oldFailures: circuit.oldFailures + Number(isInOldHalf(circuit, ticket)),
  };
}

/** A neutral result fills its gap in a streak, and leaves the window's calls. */
function countNeutral(circuit: Circuit, ticket: number): Circuit {
  const isInStreak = circuit.streakFailures > 0 && ticket > circuit.streakLow;
  return {
    ...circuit,
    streakNeutrals: circuit.streakNeutrals + Number(isInStreak),
    streakHigh: isInStreak ? Math.max(circuit.streakHigh, ticket) : circuit.streakHigh,
    newNeutrals: circuit.newNeutrals + Number(ticket >= circuit.newFirstTicket),
    oldNeutrals: circuit.oldNeutrals + Number(isInOldHalf(circuit, ticket)),
  };
}

function isInOldHalf(circuit: Circuit, ticket: number): boolean {
  return ticket >= circuit.oldFirstTicket && ticket < circuit.newFirstTicket;
}

function brokenRule(circuit: Circuit, rules: BreakerRules): Opened["reason"] | undefined {
  const span = circuit.streakHigh - circuit.streakLow + 1 - circuit.streakNeutrals;
  if (rules.failures > 0 && circuit.streakFailures >= Math.max(rules.failures, span * minStreakDensity)) {
    return "failures";
  }
  const calls = circuit.nextTicket - circuit.oldFirstTicket - circuit.oldNeutrals - circuit.newNeutrals;
  const rate = (circuit.oldFailures + circuit.newFailures) / calls;
  return rules.failureRate > 0 && calls >= rules.minCalls && rate >= rules.failureRate ? "failureRate" : undefined;
}

function open(circuit: Circuit, reason: Opened["reason"], rules: BreakerRules, now: number): Step<Opened> {
  const grownMs = Math.min(rules.cooldownMs * 2 ** circuit.openings, rules.maxCooldownMs);
  const cooldownMs = Math.round(Math.max(grownMs, circuit.hintUntil - now));
  const openUntil = now + cooldownMs;
  const openings = circuit.openings + 1;
  const opened = { ...closedCircuit(circuit.nextTicket, now), openings, openUntil, keepUntil: openUntil + keepMs };
  return [opened, { type: "opened", reason, cooldownMs }];
}
