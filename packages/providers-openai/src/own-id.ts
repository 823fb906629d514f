import type { PartKey, ReplyWriter } from "@llayer/stream-normalizer";

/**
 * Marks a call whose id other hosts would refuse, so that it goes back to its own host unchanged. Kimi's ids, such as
 * "functions.search:0", are part of what the model reads.
 */
export function keepOwnId(reply: ReplyWriter, key: PartKey, id: string | undefined): void {
  if (id && !/^[\w-]{1,40}$/.test(id)) reply.opaque("tool-call", key, { ownId: id });
}
