import type { Message } from "../chat.js";

/**
 * What a layer added to a request: a stored turn, an instruction to answer in JSON, a rejected reply or the complaint
 * about it, or a tool loop's step from before that reply.
 */
type MessageSource = "history" | "instruction" | "correction" | "step";

// Not enumerable, so that it reaches no provider, store or cache key. A copy of the message does not have it.
const sourceKey = Symbol.for("llayer.messageSource");

/** A copy of a message that is marked as a layer's own. With no source, it is the message itself. */
export function withSource(message: Message, source: MessageSource | undefined): Message {
  return source ? Object.defineProperty({ ...message }, sourceKey, { value: source }) : message;
}

/** Undefined for a message of the caller's. */
export function sourceOf(message: Message & { readonly [sourceKey]?: MessageSource }): MessageSource | undefined {
  return message[sourceKey];
}
