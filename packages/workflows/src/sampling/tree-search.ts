import { type Call, type ChatRequest, type Complete, type Completion, defineLayer, type Layer } from "@llayer/core";
import { accepts, aside, checkOptions, notify } from "@llayer/core/kit";
import { type CallGroup, inGroup } from "../call-group.js";
import { flawOf, notWhole } from "../flaws.js";
import { defaultConcurrency } from "../map/pool.js";
import { readRating } from "./read-rating.js";
import { forJudge, sampleOf } from "./requests.js";
import { conclusion, proposal, rating } from "./tree-prompts.js";

export interface TreeSearchOptions {
  /** Next steps drawn for each path, from 1 to 100. Default 3. */
  readonly branches?: number;
  /** Paths kept at each depth, from 1 to 100. Default 2. */
  readonly beam?: number;
  /** The most steps in a path, from 1 to 100. Default 3. */
  readonly maxDepth?: number;
  /** The most model calls, ratings and the final answer included. At least 3. Default 50. */
  readonly maxCalls?: number;
  /** The model that rates paths. Default: the one that answers. */
  readonly judge?: Complete;
  /** Your own code in place of a judge: rates a path from 0 (drop it) to 1 (solved). An error drops it too. */
  readonly score?: (thoughts: readonly string[], call: Call) => number | Promise<number>;
  /** Calls at once. Default 4. */
  readonly concurrency?: number;
}

export interface TreeSearchResult extends Completion {
  /** The path that the answer was drawn from. Empty where every first step was dropped. */
  readonly thoughts: readonly string[];
  /** That path's rating, from 0 to 1. */
  readonly score: number;
  readonly calls: number;
  readonly stopReason: "solved" | "max-depth" | "max-calls" | "dead-end";
}

type Path = Pick<TreeSearchResult, "thoughts" | "score">;

/**
 * Tree of thoughts: draws several next steps, keeps the best few paths, and answers from the best of all.
 *
 * @example
 * const { text, thoughts } = await treeSearch({ beam: 2, maxDepth: 4 })(complete)({ messages, temperature: 0.8 });
 */
export function treeSearch(options: TreeSearchOptions = {}): Layer<TreeSearchResult> {
  checkOptions("treeSearch", options, {
    branches: accepts.integer(1, 100),
    beam: accepts.integer(1, 100),
    maxDepth: accepts.integer(1, 100),
    maxCalls: accepts.integer(3),
    judge: accepts.function,
    score: accepts.function,
    concurrency: accepts.integer(1),
  });
  const { branches = 3, beam = 2, maxDepth = 3, maxCalls = 50, concurrency = defaultConcurrency } = options;
  const { judge, score: ownScore } = options;
  if (judge && ownScore) throw new TypeError('treeSearch: "score" takes the place of "judge". Give one or the other.');
  const callsForEach = ownScore ? 1 : 2;

  async function search(next: Complete, request: ChatRequest, group: CallGroup): Promise<TreeSearchResult> {
    const { onNote } = group.call;

    async function extend(parents: readonly Path[]): Promise<(readonly string[])[]> {
      const drawn = await group.all(parents, concurrency, async ({ thoughts }, each) => {
        const sample = sampleOf(proposal(request, thoughts), group.calls);
        const reply = await group.ask(next, sample, { ...each, fresh: true });
        const thought = flawOf(reply) ? "" : reply.text.trim();
        return thought === "" ? [] : [[...thoughts, thought]];
      });
      return [...new Map(drawn.flat().map((thoughts) => [JSON.stringify(thoughts), thoughts])).values()];
    }

    async function askJudge(thoughts: readonly string[], each: Call): Promise<number | undefined> {
      const asked = forJudge(rating(request, thoughts), judge);
      const reply = await (judge ? group.askAside(judge, asked, each) : group.ask(next, asked, each));
      return flawOf(reply) ? undefined : readRating(reply.text);
    }

    async function rate(candidates: readonly (readonly string[])[]): Promise<Path[]> {
      const errors: unknown[] = [];
      const rated = await group.all(candidates, concurrency, async (thoughts, each) => {
        const score = ownScore
          ? await (async () => ownScore(thoughts, aside(each)))().then(checkScore, (error) => void errors.push(error))
          : await askJudge(thoughts, each);
        if (score === undefined) notify(onNote, { layer: "treeSearch", type: "unrated", depth: thoughts.length });
        return { thoughts, score: score ?? 0 };
      });
      // Code that fails on every path has a fault of its own, which dropping them would hide.
      if (errors.length > 0 && errors.length === rated.length) throw errors[0];
      return rated;
    }

    let best: Path = { thoughts: [], score: 0 };
    let paths = [best];
    let stopReason: TreeSearchResult["stopReason"] | undefined;
    for (let depth = 1; !stopReason; depth++) {
      const wanted = paths.flatMap((path) => Array<Path>(branches).fill(path));
      // One call is held back for the answer.
      const affordable = Math.floor((maxCalls - 1 - group.calls) / callsForEach);
      const rated = await rate(await extend(wanted.slice(0, affordable)));
      paths = rated
        .filter((path) => path.score > 0)
        .sort((first, second) => second.score - first.score)
        .slice(0, beam);
      if (paths[0] && paths[0].score >= best.score) best = paths[0];
      notify(onNote, { layer: "treeSearch", type: "searched", depth, kept: paths.length, calls: group.calls });
      if (best.score === 1) stopReason = "solved";
      else if (affordable < wanted.length) stopReason = "max-calls";
      else if (paths.length === 0) stopReason = "dead-end";
      else if (depth === maxDepth) stopReason = "max-depth";
    }

    const reply = await group.ask(next, conclusion(request, best.thoughts));
    if (flawOf(reply) === "empty") throw notWhole("treeSearch: the answer", "empty", reply);
    return { ...(await group.answer(reply)), ...best, calls: group.calls, stopReason };
  }

  const layer: Layer<TreeSearchResult> = (next) => (request, call) =>
    inGroup(call, (group) => search(next, request, group));
  return defineLayer("treeSearch", layer);
}

function checkScore(score: unknown): number {
  if (typeof score === "number" && score >= 0 && score <= 1) return score;
  const given = typeof score === "number" ? score : typeof score;
  throw new TypeError(`treeSearch: "score" must give a number from 0 to 1, but gave ${given}.`);
}
