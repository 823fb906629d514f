import type { ChatRequest } from "@llayer/core";
import { sourceOf } from "@llayer/core/kit";

/** A request without what `conversation` added. A user cannot change that, so a block on it would last for ever. */
export function withoutHistory(request: ChatRequest): ChatRequest {
  const messages = request.messages.filter((message) => sourceOf(message) !== "history");
  return messages.length === request.messages.length ? request : { ...request, messages };
}
