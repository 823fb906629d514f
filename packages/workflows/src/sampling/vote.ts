import { type ChatRequest, type Complete, type Completion, defineLayer, type Layer, LlmError } from "@llayer/core";
import { abortable, accepts, checkOptions, notify } from "@llayer/core/kit";
import { type CallGroup, inGroup } from "../call-group.js";
import { flawOf } from "../flaws.js";
import { map } from "../map/map.js";
import { type Ballot, ownBallot, plainBallot } from "./ballots.js";
import { sampleOf } from "./requests.js";

export interface VoteOptions {
  /** Replies to draw, from 1 to 100. Default 5. */
  readonly samples?: number;
  /**
   * The part of a reply that is its vote, or `undefined` to abstain, as an error does. JSON counts by its value.
   * Default: its tool calls, or else its text, ignoring case, spacing and a last full stop.
   */
  readonly answer?: (reply: Completion) => string | undefined;
  /** What a sample's vote counts for, such as its confidence. With 0 or an error it abstains. Default: 1 each. */
  readonly weight?: (reply: Completion, index: number) => number | PromiseLike<number>;
  /** Calls at once. Default: all of them. */
  readonly concurrency?: number;
}

export interface VoteResult extends Completion {
  /** The answer with the most votes, or the most weight. A tie goes to the earliest sample. */
  readonly answer: string;
  /** The share of all samples that gave it, from 0 to 1. Those that failed or abstained count against it. */
  readonly agreement: number;
  /** The winner first. Each has the sum of its weights, where `weight` is given. */
  readonly votes: readonly { readonly answer: string; readonly count: number; readonly weight?: number }[];
}

interface Vote extends Ballot {
  readonly reply: Completion;
  readonly weight: number;
  readonly count: number;
}

/**
 * Self-consistency: asks several times, past any cache, and gives a reply with the most common answer.
 *
 * @example
 * const { text, agreement } = await vote({ samples: 5 })(complete)({ messages, temperature: 0.8 });
 */
export function vote(options: VoteOptions = {}): Layer<VoteResult> {
  checkOptions("vote", options, {
    samples: accepts.integer(1, 100),
    answer: accepts.function,
    weight: accepts.function,
    concurrency: accepts.integer(1),
  });
  const { samples = 5, answer: answerOf, weight: weightOf, concurrency = samples } = options;

  async function voteOf(reply: Completion, index: number): Promise<Vote | undefined> {
    if (flawOf(reply)) return undefined;
    const ballot = answerOf ? ownBallot(answerOf(reply)) : plainBallot(reply);
    if (!ballot) return undefined;
    const weight = weightOf ? checkWeight(await weightOf(reply, index)) : 1;
    return weight > 0 ? { ...ballot, reply, weight, count: 1 } : undefined;
  }

  async function elect(next: Complete, request: ChatRequest, group: CallGroup): Promise<VoteResult> {
    const { signal, onNote } = group.call;
    const fresh = { ...group.call, fresh: true };
    const requests = Array.from({ length: samples }, (_, index) => sampleOf(request, index));
    const results = await map(
      requests,
      async (each, _call, index) => abortable(voteOf(await group.ask(next, each, fresh), index), signal),
      { concurrency, signal },
    );
    const ranked = rank(results.flatMap((result) => (result.status === "fulfilled" && result.value) || []));
    const failures = results.filter((result) => result.status === "rejected");
    const [winner] = ranked;
    if (!winner) {
      if (failures[0]) throw failures[0].reason;
      throw new LlmError("invalid-output", `vote: all ${samples} replies were cut short, degraded or had no answer.`);
    }

    const agreement = winner.count / samples;
    notify(onNote, { layer: "vote", type: "voted", samples, agreement, failed: failures.length });
    const votes = ranked.map(({ answer, count, weight }) => ({ answer, count, ...(weightOf && { weight }) }));
    return { ...(await group.answer(winner.reply)), answer: winner.answer, agreement, votes };
  }

  const layer: Layer<VoteResult> = (next) => (request, call) => inGroup(call, (group) => elect(next, request, group));
  return defineLayer("vote", layer, { repeats: samples > 1 });
}

function rank(votes: readonly Vote[]): Vote[] {
  const tally = new Map<string, Vote>();
  for (const each of votes) {
    const sum = tally.get(each.key);
    tally.set(each.key, sum ? { ...sum, count: sum.count + 1, weight: sum.weight + each.weight } : each);
  }
  return [...tally.values()].sort((first, second) => second.weight - first.weight);
}

function checkWeight(weight: unknown): number {
  if (typeof weight === "number" && Number.isFinite(weight) && weight >= 0) return weight;
  const given = typeof weight === "number" ? weight : typeof weight;
  throw new TypeError(`vote: "weight" must give a number of at least 0, but gave ${given}.`);
}
