import type { Call, Completion, Stored } from "@llayer/core";
import { isCompletion } from "@llayer/core/kit";
import { decodeEntry, encodeEntry } from "../entry.js";
import { mayStore, snapshotOf } from "../storable.js";
import { withinDeadline } from "./deadline.js";
import { memoryIndex } from "./memory-index.js";
import type { SemanticCacheOptions } from "./options.js";
import type { Question } from "./question.js";

/** The right to keep a question's answer. Removing that answer in the meantime revokes it. */
export interface Claim {
  readonly question: Question;
  readonly tags: readonly string[];
  isRevoked: boolean;
}

interface Found {
  readonly id: string;
  readonly result: Completion;
  readonly similarity: number;
}

/** The answers in the index, and those that are on their way. */
interface Archive {
  readonly claims: Set<Claim>;
  find(question: Question, vector: readonly number[], call: Call | undefined): Promise<Found | undefined>;
  keep(claim: Claim, vector: readonly number[], result: Completion, call: Call | undefined): Promise<void>;
  evict(id: string, call: Call | undefined): Promise<void>;
  invalidate(tag: string): Stored<void>;
  clear(): Stored<void>;
}

export function archive(options: SemanticCacheOptions): Archive {
  const { name = "", threshold = 0.95, ttlMs = 3_600_000, indexTimeoutMs = 250 } = options;
  const index = options.index ?? memoryIndex(options.maxEntries, options.maxBytes);
  const claims = new Set<Claim>();

  function revoke(matches: (claim: Claim) => boolean): void {
    for (const claim of claims) if (matches(claim)) claim.isRevoked = true;
  }

  async function add(claim: Claim, vector: readonly number[], value: string): Promise<void> {
    const { id, partition } = claim.question;
    // A claim of its own, because a removal may overtake a write that the call no longer waits for.
    const writing = { ...claim };
    claims.add(writing);
    try {
      await index.add(name, { id, partition, vector, value, tags: claim.tags, ttlMs });
    } finally {
      claims.delete(writing);
    }
    if (writing.isRevoked) await index.delete(name, id);
  }

  return {
    claims,
    async find({ partition }, vector, call) {
      const match = await withinDeadline("nearest", () => index.nearest(name, partition, vector), indexTimeoutMs, call);
      if (!match || !(match.similarity >= threshold)) return undefined;
      const entry = decodeEntry(match.value);
      if (entry && entry.freshUntil > Date.now() && isCompletion(entry.result)) {
        return { id: match.id, result: entry.result, similarity: match.similarity };
      }
      // Left there, it would hide the sound entries behind it.
      await withinDeadline("delete", () => index.delete(name, match.id), indexTimeoutMs, call);
      return undefined;
    },
    async keep(claim, vector, result, call) {
      // A tool call's arguments belong to the exact question: "refund order 17" is close to "refund order 71".
      if (claim.isRevoked || !isCompletion(result) || !mayStore(result) || result.toolCalls.length > 0) return;
      const snapshot = snapshotOf(result);
      if (snapshot === undefined) return;
      const value = encodeEntry(snapshot, true, Date.now() + ttlMs);
      await withinDeadline("add", () => add(claim, vector, value), indexTimeoutMs, call);
    },
    evict(id, call) {
      revoke((claim) => claim.question.id === id);
      return withinDeadline("delete", () => index.delete(name, id), indexTimeoutMs, { onNote: call?.onNote });
    },
    invalidate(tag) {
      revoke((claim) => claim.tags.includes(tag));
      return index.invalidate(name, tag);
    },
    clear() {
      revoke(() => true);
      return index.clear(name);
    },
  };
}
