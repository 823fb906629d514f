import type { Message, Part } from "@llayer/core";
import { fingerprint } from "../fingerprint.js";

export interface ToolCallIds {
  /** Ids that match are sent as they are. */
  readonly pattern: RegExp;
  /** The others become this many letters and digits. */
  readonly length: number;
  /** Ids that match are sent as they are too, if this endpoint made them and its decoder kept them as `ownId`. */
  readonly own?: RegExp;
}

const commonIds: ToolCallIds = { pattern: /^[\w-]{1,40}$/, length: 24, own: /./ };

/**
 * Makes a conversation that began anywhere fit to send to `issuer`. Other endpoints' signatures, citations and signed
 * reasoning are left out. Tool-call ids that it would refuse, or that repeat, are replaced in both call and result,
 * unless it marked them as its own. An id depends only on what precedes it, so prompt caches stay warm as the
 * conversation grows.
 */
export function portableHistory(messages: readonly Message[], issuer: string, ids = commonIds): readonly Message[] {
  if (messages.every((message) => typeof message.content === "string" && message.role !== "tool")) return messages;
  const taken = new Set<string>();
  const repeats = new Map<string, number>();
  let unanswered = new Map<string, string[]>();

  function claim(original: string): string {
    let id = original;
    while (!ids.pattern.test(id) || taken.has(id)) {
      const repeat = repeats.get(original) ?? 0;
      repeats.set(original, repeat + 1);
      id = fingerprint(`${repeat} ${original}`, ids.length);
      if (!taken.has(id)) break;
    }
    taken.add(id);
    return id;
  }

  function portable(part: Part): Part[] {
    const isForeign = part.opaque !== undefined && part.opaque.issuer !== issuer;
    if (isForeign && (part.type === "reasoning" || (part.type === "text" && part.text === ""))) return [];
    const signed = isForeign ? { ...part, opaque: undefined } : part;
    const own = (part.native?.spelling?.issuer ?? issuer) === issuer ? signed : { ...signed, native: undefined };
    if (own.type !== "tool-call") return [own];
    const id = own.opaque?.data.ownId === own.id && ids.own?.test(own.id) ? own.id : claim(own.id);
    unanswered.set(own.id, [...(unanswered.get(own.id) ?? []), id]);
    return [{ ...own, id }];
  }

  return messages.flatMap((message, at): Message[] => {
    if (message.role === "assistant" && messages[at - 1]?.role !== "assistant") unanswered = new Map();
    const content = typeof message.content === "string" ? message.content : message.content.flatMap(portable);
    if (message.role !== "tool")
      return content.length === 0 && message.content.length > 0 ? [] : [{ ...message, content }];
    return [
      { ...message, content, toolCallId: unanswered.get(message.toolCallId)?.shift() ?? claim(message.toolCallId) },
    ];
  });
}
