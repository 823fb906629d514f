import type { Call, ConversationStore } from "@llayer/core";
import { abortable } from "@llayer/core/kit";
import type { ToolLoopOptions } from "./options.js";
import { cannotResume, ownerOf, type Resumption } from "./pending.js";

type Keeping = Pick<ToolLoopOptions, "name" | "store">;

const maxResumedInProcess = 100_000;
// For the whole process, since a loop is often built anew for each request.
let resumedHere: Promise<ConversationStore> | undefined;

function recordOf(revision: string, expiresAt: number): Parameters<ConversationStore["open"]>[2] {
  return { revision, data: '{"version":1}', ttlMs: Math.max(1, expiresAt - Date.now()), owners: [] };
}

// Apart from any histories that have the same name.
const storeName = (name = ""): string => `toolLoop:${name}`;

/** With a store, only a state whose hash was written here can be resumed, so none can be forged. */
export async function registerPause(hash: string, expiresAt: number, { name, store }: Keeping): Promise<void> {
  await store?.open(storeName(name), hash, recordOf("waiting", expiresAt));
}

/** Succeeds at most once for each pause, and before any tool runs. */
export async function claimPause({ hash, state }: Resumption, call: Call | undefined, keeping: Keeping): Promise<void> {
  call?.signal?.throwIfAborted();
  if (state.owner !== ownerOf(call)) {
    throw cannotResume("wrong-user", 'the call\'s "metadata" names another user or tenant than the loop began with');
  }
  if (!(Date.now() < state.expiresAt)) throw cannotResume("expired", 'it has waited longer than "maxWaitMs"');
  if (await abortable(isFirstClaim(hash, state.expiresAt, keeping), call?.signal)) return;
  throw cannotResume("already-resumed", `it was resumed already${keeping.store ? ", or is not in the store" : ""}`);
}

async function isFirstClaim(hash: string, expiresAt: number, { name, store }: Keeping): Promise<boolean> {
  if (store) return store.swap(storeName(name), hash, "waiting", recordOf("resumed", expiresAt));
  resumedHere ??= import("@llayer/context").then(({ memoryConversationStore }) =>
    memoryConversationStore({ maxKeys: maxResumedInProcess }),
  );
  const claim = crypto.randomUUID();
  return (await (await resumedHere).open(storeName(), hash, recordOf(claim, expiresAt))).revision === claim;
}
