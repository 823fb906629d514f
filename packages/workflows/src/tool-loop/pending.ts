import { type Call, type Completion, LlmError, type Message, type ToolCall } from "@llayer/core";
import { canonicalJson, isRecord, scopeOf, sha256, type Totals } from "@llayer/core/kit";
import type { Approval } from "./options.js";
import { type Answered, argumentsOf } from "./results.js";

/** A loop that waits for approval. Plain JSON: keep it whole, and give it to `resumeLoop`. */
export interface PendingLoop {
  /** The format's version: 1. */
  readonly version: number;
  /** What to show the person. Each `id` is a hash of that call and its loop, so a decision fits nothing else. */
  readonly calls: readonly { readonly id: string; readonly name: string; readonly input: unknown }[];
  /** Milliseconds since 1970, after which it cannot be resumed. */
  readonly expiresAt: number;
  /** The loop's work so far. It holds the model's replies and the tools' results in the clear. */
  readonly state: string;
}

/** A step whose calls are not all answered. */
export interface OpenStep {
  readonly reply: Completion;
  /** One for each of the reply's calls, and `null` where it waits. */
  readonly answers: readonly (Answered | null)[];
}

/** What `state` holds. */
export interface LoopState extends OpenStep, Totals {
  /** Makes two pauses of the same content differ. */
  readonly nonce: string;
  readonly expiresAt: number;
  readonly owner: string;
  /** What the steps before this one added. */
  readonly messages: readonly Message[];
  readonly steps: number;
}

export interface Resumption {
  readonly hash: string;
  readonly state: LoopState;
  /** By the call's place in the reply. */
  readonly decisions: ReadonlyMap<number, Approval>;
}

const version = 1;
// A registered symbol, so that duplicate installs read each other's marks.
const resumptionKey = Symbol.for("llayer.workflows.resumption");
type ResumingCall = Call & { readonly [resumptionKey]?: Resumption };

export function ownerOf(call: Call | undefined): string {
  return JSON.stringify([scopeOf("tenant", undefined, call) ?? null, scopeOf("user", undefined, call) ?? null]);
}

export function pendingOf(loop: LoopState): { pending: PendingLoop; hash: string } {
  const state = JSON.stringify(loop);
  const hash = sha256(state);
  const calls = waitingCalls(loop, hash).map(({ shown }) => shown);
  return { pending: { version, calls, expiresAt: loop.expiresAt, state }, hash };
}

function waitingCalls(
  { reply, answers }: OpenStep,
  hash: string,
): { index: number; shown: PendingLoop["calls"][number] }[] {
  // Through JSON once more, so that a number out of range reads here as it will once stored.
  const inputOf = (toolCall: ToolCall): unknown => JSON.parse(JSON.stringify(argumentsOf(toolCall)));
  return reply.toolCalls.flatMap((toolCall, index) => {
    if (answers[index]) return [];
    return {
      index,
      shown: { id: sha256(`${hash}:${index}`).slice(0, 32), name: toolCall.name, input: inputOf(toolCall) },
    };
  });
}

/**
 * Makes the call with which a loop goes on from `pending`. Send it with the same request, and the same `metadata`.
 * `decisions` are by the `id` of each pending call, and a call with none goes on waiting.
 *
 * @example
 * const reply = await agent(request, resumeLoop(pending, { [pending.calls[0].id]: true }, { metadata }));
 */
export function resumeLoop(pending: PendingLoop, decisions: Readonly<Record<string, Approval>>, call?: Call): Call {
  const { hash, state, waiting } = readPending(pending);
  const given = isRecord(decisions) ? Object.entries(decisions) : [];
  if (given.length === 0 || !given.every(([, decision]) => isApproval(decision))) {
    throw new TypeError('resumeLoop: "decisions" must give true, false or { denied: "why" } for at least one call id.');
  }
  const places = new Map(waiting.map(({ index, shown }) => [shown.id, index]));
  const decided = given.map(([id, decision]): [number, Approval] => {
    const index = places.get(id);
    if (index !== undefined) return [index, decision];
    throw cannotResume(
      "altered",
      "a decision is for no pending call. The call was altered, or belongs to another loop",
    );
  });
  const resuming: ResumingCall = { ...call, [resumptionKey]: { hash, state, decisions: new Map(decided) } };
  return resuming;
}

/** The mark is for one loop, and must not reach those that its tools run. */
export function takeResumption(given: ResumingCall | undefined): { call: Call | undefined; resumption?: Resumption } {
  if (!given?.[resumptionKey]) return { call: given };
  const { [resumptionKey]: resumption, ...call } = given;
  return { call, resumption };
}

export function cannotResume(code: string, why: string): LlmError {
  return new LlmError("bad-request", `toolLoop: cannot resume, because ${why}. Nothing was run.`, { code });
}

function isApproval(value: unknown): boolean {
  return typeof value === "boolean" || (isRecord(value) && typeof value.denied === "string");
}

function readPending(
  pending: PendingLoop,
): Omit<Resumption, "decisions"> & { waiting: ReturnType<typeof waitingCalls> } {
  if (!isRecord(pending) || pending.version === undefined) {
    throw new TypeError('resumeLoop: the first argument must be the "pending" object of a loop\'s result.');
  }
  if (pending.version !== version) {
    throw cannotResume("unknown-version", `it is in format ${pending.version}, and this release reads ${version}`);
  }
  try {
    const hash = sha256(pending.state);
    const state: LoopState = JSON.parse(pending.state);
    const waiting = waitingCalls(state, hash);
    const isIntact = canonicalJson(waiting.map(({ shown }) => shown)) === canonicalJson(pending.calls);
    if (isIntact && pending.expiresAt === state.expiresAt) return { hash, state, waiting };
  } catch {
    // Damage is one more way to be altered.
  }
  throw cannotResume("altered", "the pending loop was altered");
}
