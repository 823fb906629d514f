import { type Completion, defineLayer, type Layer, LlmError } from "@llayer/core";
import { accepts, checkOptions, notify } from "@llayer/core/kit";
import { callGroup, isCutShort } from "../call-group.js";
import { map } from "../map/map.js";
import { sampleOf } from "./requests.js";

export interface VoteOptions {
  /** Replies to draw, from 1 to 100. Default 5. */
  readonly samples?: number;
  /**
   * The part of a reply that is its vote, or `undefined` to abstain. Default: its tool calls, or else its text, ignoring
   * case, spacing and a last full stop.
   */
  readonly answer?: (reply: Completion) => string | undefined;
  /** Calls at once. Default: all of them. */
  readonly concurrency?: number;
}

export interface VoteResult extends Completion {
  /** The answer with the most votes. A tie goes to the earliest sample. */
  readonly answer: string;
  /** The share of all samples that gave it, from 0 to 1. Those that failed or abstained count against it. */
  readonly agreement: number;
  /** The most common first. */
  readonly votes: readonly { readonly answer: string; readonly count: number }[];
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
    concurrency: accepts.integer(1),
  });
  const { samples = 5, answer: answerOf = plainAnswer, concurrency = samples } = options;

  const layer: Layer<VoteResult> = (next) => async (request, call) => {
    const group = callGroup(call);
    const fresh = { ...group.call, fresh: true };
    const requests = Array.from({ length: samples }, (_, index) => sampleOf(request, index));
    const results = await map(requests, (each) => group.ask(next, each, fresh), { concurrency, signal: call?.signal });

    const tally = new Map<string, { answer: string; count: number; reply: Completion }>();
    for (const result of results) {
      if (result.status === "rejected" || isCutShort(result.value) || result.value.degraded) continue;
      const answer = answerOf(result.value);
      if (answer === undefined) continue;
      const entry = tally.get(answer) ?? { answer, count: 0, reply: result.value };
      tally.set(answer, { ...entry, count: entry.count + 1 });
    }
    const ranked = [...tally.values()].sort((first, second) => second.count - first.count);
    const failures = results.filter((result) => result.status === "rejected");
    const [winner] = ranked;
    if (!winner) {
      if (failures[0]) throw failures[0].reason;
      throw new LlmError("invalid-output", `vote: all ${samples} replies were cut short, degraded or had no answer.`);
    }

    const agreement = winner.count / samples;
    notify(call?.onNote, { layer: "vote", type: "voted", samples, agreement, failed: failures.length });
    const votes = ranked.map(({ answer, count }) => ({ answer, count }));
    return { ...(await group.answer(winner.reply)), answer: winner.answer, agreement, votes };
  };
  return defineLayer("vote", layer);
}

function plainAnswer({ text, toolCalls }: Completion): string | undefined {
  if (toolCalls.length > 0) return toolCalls.map((each) => `${each.name}(${each.arguments})`).join("\n");
  return text.normalize().trim().toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "") || undefined;
}
