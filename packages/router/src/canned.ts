import { type Call, type ChatRequest, type Complete, type Completion, completion } from "@llayer/core";
import {
  abortable,
  announceLastResort,
  defineProvider,
  emitEvents,
  eventsOf,
  isChatRequest,
  isCompletion,
  unsupportedRequest,
} from "@llayer/core/kit";

type Answer = string | Completion;

/**
 * A last target for `fallback`, which needs no provider. Its completion has `degraded: true`.
 *
 * @example
 * const complete = fallback([openai(), canned("We are back in a few minutes.")]);
 */
export function canned<Req = ChatRequest>(
  answer: string | ((request: Req, call: Call | undefined) => Answer | Promise<Answer>),
): Complete<Req, Completion> {
  if (typeof answer !== "string" && typeof answer !== "function") {
    throw new TypeError(`canned: "answer" must be a string or a function, but got ${typeof answer}.`);
  }
  return defineProvider("canned", async (request: Req, call) => {
    call?.signal?.throwIfAborted();
    if (isChatRequest(request) && request.purpose)
      throw unsupportedRequest("canned", "only a provider can answer this");
    // The function is not given `onEvent`: the events are sent here, once.
    const given =
      typeof answer === "string"
        ? answer
        : await abortable(answer(request, call && { ...call, onEvent: undefined }), call?.signal);
    const result = degrade(given);
    announceLastResort(call);
    await emitEvents(eventsOf(result), call);
    return result;
  });
}

function degrade(answer: unknown): Completion {
  if (isCompletion(answer)) return { ...answer, degraded: true };
  if (typeof answer !== "string") {
    throw new TypeError(`canned: the function must give a string or a completion, but gave ${typeof answer}.`);
  }
  const usage = { inputTokens: 0, outputTokens: 0 }; // or layers above would estimate, and charge for, some
  return completion(answer, { degraded: true, model: "canned", provider: "canned", usage, cost: 0 });
}
