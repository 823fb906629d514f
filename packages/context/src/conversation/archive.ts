import type { ConversationStore, Message } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { messagesOf, parseTranscript } from "./transcript.js";

/** A whole tenant, or one user. A user with no `tenant` is the user of calls that had none. */
export type ConversationOwner =
  { readonly tenant: string; readonly user?: string } | { readonly tenant?: string; readonly user: string };

/** Whose id it is. `user` counts only with `perUser`, where leaving it out means the calls that had none. */
interface ConversationScope {
  readonly tenant?: string;
  readonly user?: string;
}

export interface ConversationArchive {
  /** The stored messages, after their summary if there is one. Empty for an unknown id. */
  history(id: string, scope?: ConversationScope): Promise<Message[]>;
  /** Deletes a conversation. A turn in flight does not bring it back. */
  forget(id: string, scope?: ConversationScope): Promise<void>;
  /** Every conversation in which the owner took part. */
  export(owner: ConversationOwner): Promise<{ id: string; messages: Message[] }[]>;
  /** Deletes every conversation in which the owner took part, and says how many. */
  erase(owner: ConversationOwner): Promise<number>;
}

/** The key of a conversation or an owner within its tenant, or within one user's ids. */
export function keyOf(tenant: string | undefined, id: string | undefined, owner?: { readonly user?: string }): string {
  return JSON.stringify([tenant || null, id || null, ...(owner ? [owner.user || null] : [])]);
}

export function archive(store: ConversationStore, name: string, perUser: boolean): ConversationArchive {
  function checkedKey(method: string, id: string, scope: ConversationScope = {}): string {
    checkOptions(`conversation.${method}`, { id }, { id: accepts.required(accepts.text) });
    checkOptions(`conversation.${method}`, scope, { tenant: accepts.text, user: accepts.text });
    if (!perUser && scope.user !== undefined) {
      throw new TypeError(
        `conversation.${method}: "user" needs the option "perUser". Without it, a tenant shares its ids.`,
      );
    }
    return keyOf(scope.tenant, id, perUser ? scope : undefined);
  }

  async function keysOf(method: string, owner: ConversationOwner): Promise<readonly string[]> {
    checkOptions(`conversation.${method}`, owner, { tenant: accepts.text, user: accepts.text });
    // An undefined user, passed by mistake, must not widen to the whole tenant.
    if (!owner.user && (!owner.tenant || "user" in owner)) {
      throw new TypeError(`conversation.${method} takes { user }, { tenant } or both, as non-empty strings.`);
    }
    return store.list(name, keyOf(owner.tenant, owner.user));
  }

  async function read(key: string): Promise<Message[]> {
    const record = await store.read(name, key);
    return record ? messagesOf(parseTranscript(record.data)) : [];
  }

  return {
    history: async (id, scope) => read(checkedKey("history", id, scope)),
    forget: async (id, scope) => store.delete(name, checkedKey("forget", id, scope)),
    async export(owner) {
      const found: { id: string; messages: Message[] }[] = [];
      for (const key of await keysOf("export", owner)) {
        const messages = await read(key);
        if (messages.length > 0) found.push({ id: String(JSON.parse(key)[1]), messages });
      }
      return found;
    },
    async erase(owner) {
      const keys = await keysOf("erase", owner);
      for (const key of keys) await store.delete(name, key);
      return keys.length;
    },
  };
}
