import { getEventListeners } from "node:events";
import { inspect, isDeepStrictEqual } from "node:util";
import type { ChatRequest, Completion, StreamEvent } from "@llayer/core";
import { isOutput, textOf } from "@llayer/core/kit";
import { demand } from "./laws.js";
import { fingerprint, type Outcome, type Trial } from "./trial.js";

// Long enough not to appear by chance, and short enough to be found in a clipped quotation.
const telltaleLength = 16;

/** What must hold after any scenario. */
export function checkInvariants(trial: Trial, request: ChatRequest): void {
  for (const { name, value, before } of trial.lent) demand(fingerprint(value) === before, 6, `${name} was mutated`);
  const telltales = [
    ...request.messages.map(({ content }) => textOf(content)),
    ...trial.replies.map(({ text }) => text),
  ]
    .filter((text) => text.length >= telltaleLength)
    .flatMap((text) => [text.slice(0, telltaleLength), text.slice(-telltaleLength)]);

  for (const outcome of trial.outcomes) {
    const { call, events, notes, failure } = outcome;
    demand(outcome.lateEvents === 0, 2, "an event came after the promise had settled");
    const wasReset = events.some(({ type }) => type === "reset");
    demand(call.restartable === true || !wasReset, 3, "`reset` was sent on a call that is not restartable");
    checkSum(outcome, trial.sent.length === 0);
    const listeners = call.signal ? getEventListeners(call.signal, "abort") : [];
    demand(call.signal?.aborted || listeners.length === 0, 5, "an abort listener is still on the caller's signal");
    for (const [name, value] of Object.entries({ "a note": notes, "the error": failure })) {
      const printed = inspect(value, { depth: 8, maxStringLength: null });
      demand(!telltales.some((text) => printed.includes(text)), 7, `${name} holds prompt or reply text`);
    }
  }
}

function checkSum({ call, events, result }: Outcome, sourceWasSilent: boolean): void {
  if (!result || !call.onEvent || (sourceWasSilent && !events.some(isOutput))) return;
  let text = "";
  let toolCalls: StreamEvent[] = [];
  for (const event of events) {
    if (event.type === "reset" || event.type === "step") [text, toolCalls] = ["", []];
    if (event.type === "text") text += event.text;
    if (event.type === "tool-call") toolCalls.push(event);
  }
  const difference = `${JSON.stringify(text)}, but the completion's text is ${JSON.stringify(result.text)}`;
  demand(text === result.text, 2, `the text events join to ${difference}`);
  const areSame = isDeepStrictEqual(toolCalls.map(essenceOf), result.toolCalls.map(essenceOf));
  demand(areSame, 2, "the tool-call events differ from the completion's tool calls");
}

function essenceOf(toolCall: StreamEvent | Completion["toolCalls"][number]): string[] {
  return toolCall.type === "tool-call" ? [toolCall.id, toolCall.name, toolCall.arguments] : [];
}
