import type { AnyLayer, FeedbackStore, FeedbackTotals, Stored } from "@llayer/core";
import { accepts, checkOptions, isRecord, requireName, storeWith } from "@llayer/core/kit";
import { idOf } from "../registry/release.js";
import { checkLiftOptions, type Lift, type LiftOptions, liftsOf } from "./lift.js";
import { memoryFeedbackStore } from "./memory-store.js";
import { reportOf, type VariantReport } from "./report.js";
import { quality, ratingsOf } from "./totals.js";
import { tracker } from "./track.js";

export interface FeedbackOptions {
  /** How many of the latest calls can still be rated. Default 10,000. */
  readonly maxCalls?: number;
  /** How many versions are counted, over all prompts. Default 1,000. */
  readonly maxVariants?: number;
}

export interface SharedFeedbackOptions extends Omit<FeedbackOptions, "maxCalls"> {
  /** Keeps the counts and ratings for every process, such as `redisStores(client).feedback`. */
  readonly store: FeedbackStore;
  /** All who use the same name share the counts. */
  readonly name: string;
  /** How long a call can be rated, in milliseconds. Default: 7 days. */
  readonly ttlMs?: number;
}

/** A rating from 0 to 1, which is called "quality"; or ratings and outcomes by name, where `true` is 1. */
export type Scores = number | Readonly<Record<string, number | boolean | undefined>>;

export interface Feedback {
  /** The layer that measures prompts' calls. Put it outermost. */
  readonly track: AnyLayer;
  /** Rates the call whose `metadata.callId` this is. A score replaces the call's earlier one of that name. False: no such call. */
  record(callId: string, scores: Scores): boolean;
  compare(name: string): VariantReport[];
}

/** What `feedback` gives. A type of its own, so that a `Feedback` written by hand needs none of these. */
export interface FeedbackWithLift extends Feedback {
  /** For each score, how much higher it is in one version than in another. */
  lift(name: string, options: LiftOptions): Record<string, Lift>;
}

/** `Feedback` in a store, whose answers take a round trip, and reject when it fails. */
export interface SharedFeedback extends Pick<Feedback, "track"> {
  record(callId: string, scores: Scores): Promise<boolean>;
  compare(name: string): Promise<VariantReport[]>;
  lift(name: string, options: LiftOptions): Promise<Record<string, Lift>>;
}

const maxScoreNames = 100;
const maxScoreNameLength = 100;
const week = 7 * 24 * 3_600_000;

/** `names` holds those seen so far: scores named by a browser must not grow the totals without end. */
function readScores(given: Scores, names: Set<string>): [string, number][] {
  if (!isRecord(given)) checkOptions("feedback", { score: given }, { score: accepts.required(accepts.number(0, 1)) });
  const scores = Object.entries(isRecord(given) ? given : { [quality]: given }).filter(
    ([, value]) => value !== undefined,
  );
  if (scores.length === 0) throw new TypeError("feedback: give at least one score.");
  const rule = accepts.either(accepts.number(0, 1), accepts.boolean);
  for (const [name, value] of scores) {
    if (name === "" || name.length > maxScoreNameLength) {
      throw new TypeError(`feedback: a score's name must have from 1 to ${maxScoreNameLength} characters.`);
    }
    checkOptions("feedback", { [name]: value }, { [name]: rule });
  }
  const added = scores.filter(([name]) => !names.has(name));
  if (names.size + added.length > maxScoreNames)
    throw new RangeError(`feedback: there are over ${maxScoreNames} score names.`);
  for (const [name] of added) names.add(name);
  return scores.map(([name, value]) => [name, Number(value)]);
}

/**
 * Measures each version of a prompt, and joins users' ratings to the calls that earned them.
 *
 * @example
 * const ratings = feedback({ store: stores.feedback, name: "support" });
 * await triage.run(ratings.track(complete), { ticket }, { metadata: { callId } });
 * await ratings.record(callId, { helpful: 0.8, resolved: true });
 * const { helpful, resolved } = await ratings.lift("triage", { from: "1", to: "2" });
 */
export function feedback(options: SharedFeedbackOptions): SharedFeedback;
/** Measures each version of a prompt in this process's memory, and joins users' ratings to the calls that earned them. */
export function feedback(options?: FeedbackOptions): FeedbackWithLift;
export function feedback(
  options: FeedbackOptions & Partial<SharedFeedbackOptions> = {},
): FeedbackWithLift | SharedFeedback {
  checkOptions("feedback", options, {
    maxCalls: options?.store
      ? { expected: 'left out with "store", where "ttlMs" is the limit', test: () => false }
      : accepts.integer(1),
    maxVariants: accepts.integer(1),
    store: storeWith("open", "add", "rate", "read"),
    name: accepts.text,
    ttlMs: accepts.integer(1),
  });
  requireName("feedback", options);
  const { maxCalls = 10_000, maxVariants = 1_000, name = "", store = memoryFeedbackStore(maxCalls) } = options;
  const { ttlMs = options.store ? week : Number.POSITIVE_INFINITY } = options;
  const track = tracker({ store, name, ttlMs, maxVariants });
  const scoreNames = new Set<string>();

  function record(callId: string, scores: Scores): Stored<boolean> {
    const ratings = ratingsOf(readScores(scores, scoreNames));
    const id = idOf(callId);
    return typeof id === "string" && store.rate(name, id, ratings);
  }

  if (options.store) {
    return {
      track,
      record: async (callId, scores) => record(callId, scores),
      compare: async (prompt) => (await store.read(name, prompt)).map(reportOf),
      async lift(prompt, versions) {
        checkLiftOptions(versions);
        return liftsOf(await store.read(name, prompt), versions);
      },
    } satisfies SharedFeedback;
  }
  const read = (prompt: string): FeedbackTotals[] => store.read(name, prompt) as FeedbackTotals[]; // memory answers at once
  return {
    track,
    record: (callId, scores) => record(callId, scores) === true,
    compare: (prompt) => read(prompt).map(reportOf),
    lift(prompt, versions) {
      checkLiftOptions(versions);
      return liftsOf(read(prompt), versions);
    },
  } satisfies FeedbackWithLift;
}
