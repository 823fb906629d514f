import { type ConversationRecord, type ConversationStore, type ConversationWrite, LlmError } from "@llayer/core";
import { leaseId } from "@llayer/core/kit";
import { parseTranscript, type Transcript } from "./transcript.js";

/** One conversation, for the length of one turn. */
export interface OpenConversation {
  readonly seen: Transcript;
  /** Applies `change` to the latest history. Undefined where the conversation was forgotten, or has expired. */
  update(change: (current: Transcript) => Transcript | Promise<Transcript>): Promise<Transcript | undefined>;
}

// A swap is lost only to one that won, so this bounds the turns that may end at the same moment.
const maxSwaps = 1_000;

export async function openConversation(
  store: ConversationStore,
  name: string,
  key: string,
  terms: Pick<ConversationWrite, "ttlMs" | "owners">,
): Promise<OpenConversation> {
  const toWrite = (next: Transcript): ConversationWrite => ({
    ...terms,
    revision: leaseId(),
    data: JSON.stringify(next),
  });
  let record: ConversationRecord | undefined;
  try {
    record = await store.open(name, key, toWrite({ version: 1, life: leaseId(), turns: [] }));
  } catch (cause) {
    const message = "conversation: the store could not open the history, so the model was not called. See the cause.";
    throw new LlmError("unknown", message, { code: "store-failed", cause });
  }
  const seen = parseTranscript(record.data);
  return {
    seen,
    async update(change) {
      for (let swaps = 0; swaps < maxSwaps; swaps++) {
        const current = record && parseTranscript(record.data);
        if (!record || current?.life !== seen.life) return undefined;
        const changed = await change(current);
        const write = toWrite(changed);
        const won = await store.swap(name, key, record.revision, write);
        record = won ? write : await store.read(name, key);
        if (won) return changed;
      }
      throw new Error(`conversation: the history changed ${maxSwaps} times while one turn was being saved.`);
    },
  };
}
