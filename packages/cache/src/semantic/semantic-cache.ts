import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  defineLayer,
  explain,
  type Layer,
} from "@llayer/core";
import { accepts, checkOptions, isSummaryCall, notify } from "@llayer/core/kit";
import type { CacheStats } from "../answer.js";
import { refuseHistoryBeneath } from "../history.js";
import { digestOf, tagOf } from "../keys.js";
import { replay, savedUsdOf } from "../replay.js";
import { archive, type Claim } from "./archive.js";
import { withinDeadline } from "./deadline.js";
import { checkSemanticOptions, type SemanticCacheOptions } from "./options.js";
import { questionOf, unitVector } from "./question.js";

export interface SemanticCacheLayer extends Layer {
  /** Removes the answers made for a user, a tenant or a request, those in flight here included. Rejects if the index fails. */
  invalidate(
    selector: { readonly user: string } | { readonly tenant: string } | { readonly request: ChatRequest },
  ): Promise<void>;
  /** Removes every answer. Rejects if the index fails. */
  clear(): Promise<void>;
  stats(): Pick<CacheStats, "hits" | "misses" | "savedUsd">;
}

interface Owner {
  readonly user?: string;
  readonly tenant?: string;
  readonly request?: ChatRequest;
}

const layer = "semanticCache";

/**
 * Answers a question with the reply to an earlier one that means the same, where the rest of the request is identical.
 *
 * @example
 * const complete = semanticCache({ embed: myEmbed, threshold: 0.95 })(openai());
 */
export function semanticCache(options: SemanticCacheOptions): SemanticCacheLayer {
  checkSemanticOptions(options);
  const { embed, name, embedTimeoutMs = 1_000 } = options;
  const answers = archive(options);
  const tally = { hits: 0, misses: 0, savedUsd: 0 };
  let functions = 0;

  async function answer(next: Complete, request: ChatRequest, claim: Claim, call?: Call): Promise<Completion> {
    const { question } = claim;
    const embedQuestion = async (signal: AbortSignal): Promise<number[]> =>
      unitVector(await embed(question.text, { signal, metadata: call?.metadata, onNote: call?.onNote }));
    const vector = await withinDeadline("embed", embedQuestion, embedTimeoutMs, call);
    const found = vector && !call?.fresh ? await answers.find(question, vector, call) : undefined;
    call?.signal?.throwIfAborted();
    // Before any event: a guard may refuse the reply half way.
    notify(call?.onCached, () => answers.evict(found?.id ?? question.id, call));
    if (found) {
      const savedUsd = savedUsdOf(found.result);
      tally.hits++;
      tally.savedUsd += savedUsd;
      notify(call?.onNote, { layer, type: "hit", similarity: found.similarity, savedUsd });
      return replay(found.result, call);
    }
    tally.misses++;
    notify(call?.onNote, { layer, type: "miss" });
    const result = await next(request, call);
    if (vector && !call?.signal?.aborted) await answers.keep(claim, vector, result, call);
    call?.signal?.throwIfAborted();
    return result;
  }

  const wrapper: Layer = (next) => {
    refuseHistoryBeneath(layer, explain(next));
    if (name !== undefined && functions > 0) {
      throw new TypeError(`${layer}: "${name}" already wraps a function. Give each one a cache with its own name.`);
    }
    const functionIndex = functions++;
    return async (request, call) => {
      call?.signal?.throwIfAborted();
      const question = questionOf(request, {
        functionIndex,
        tenant: call?.metadata?.tenant,
        origin: call?.origin?.scope,
      });
      // The summary of a similar history is not a summary of this one.
      if (!question || isSummaryCall(call)) return next(request, call);
      const { user, tenant } = call?.metadata ?? {};
      const claim = { question, tags: tagsOf({ user, tenant, request }), isRevoked: false };
      answers.claims.add(claim);
      try {
        return await answer(next, request, claim, call);
      } finally {
        answers.claims.delete(claim);
      }
    };
  };

  async function invalidate(owner: Owner): Promise<void> {
    checkOptions(`${layer}'s invalidate`, owner, { user: accepts.text, tenant: accepts.text, request: accepts.object });
    const [tag, another] = tagsOf(owner);
    if (!tag || another) throw new TypeError(`${layer}: invalidate takes one of "user" and "tenant", or a "request".`);
    await answers.invalidate(tag);
  }

  return Object.assign(defineLayer(layer, wrapper), {
    invalidate,
    clear: async () => answers.clear(),
    stats: () => ({ ...tally }),
  });
}

function tagsOf(owner: Owner): string[] {
  const tags = (["user", "tenant"] as const).flatMap((kind) =>
    owner[kind] === undefined ? [] : [tagOf(kind, owner[kind])],
  );
  return owner.request ? [...tags, digestOf(owner.request)] : tags;
}
