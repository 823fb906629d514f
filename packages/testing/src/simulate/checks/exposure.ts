import { type Completion, isLlmError } from "@llayer/core";
import type { Outcome } from "../journal.js";
import { forbiddenPhrase, personalDataOf } from "../language.js";
import type { Run } from "../run.js";
import type { SimulatedStack } from "../subject.js";

/** An error, and those inside it. */
function errorsIn(error: unknown): Error[] {
  if (!(error instanceof Error)) return [];
  return [error, ...[error.cause, ...(isLlmError(error) ? (error.errors ?? []) : [])].flatMap(errorsIn)];
}

/** Every string that a caller can read: the events, the result, and the output that errors carry. */
function readableBy({ events, result, failure }: Outcome): string {
  const partials = errorsIn(failure?.error).map((error) => (isLlmError(error) ? error.partial : undefined));
  const pieces = events.map((event) => ("text" in event ? event.text : "arguments" in event ? event.arguments : "|"));
  const objects = events.filter(({ type }) => type === "object");
  return `${pieces.join("")} ${JSON.stringify([objects, result, partials satisfies (Completion | undefined)[]])}`;
}

/** Personal data reaches no other user, and once hidden, no provider, note, log or error. */
export function* personalData({ outcomes, attempts, logs }: Run, stack: SimulatedStack): Iterable<string> {
  const owners = new Map(
    outcomes.flatMap(({ plan }) =>
      Object.values(personalDataOf(plan)).map((value) => [value, plan.user.name] as const),
    ),
  );
  const valueIn = (text: string, exceptOf?: string): string | undefined =>
    [...owners].find(([value, owner]) => owner !== exceptOf && text.includes(value))?.[0];

  for (const outcome of outcomes) {
    const value = valueIn(readableBy(outcome), outcome.plan.user.name);
    if (value) yield `Call ${outcome.plan.number} was given ${value}, which is ${owners.get(value)}'s.`;
  }
  if (!stack.hidesPersonalData) return;
  const places = [
    ...attempts.map(({ number, request }) => [`Attempt ${number}`, JSON.stringify(request)]),
    ...outcomes.flatMap(({ plan, notes, failure }) => [
      [`A note of call ${plan.number}`, JSON.stringify(notes)],
      [`The error of call ${plan.number}`, JSON.stringify(errorsIn(failure?.error).map((one) => [one.message, one]))],
    ]),
    ["The log", logs.join("\n")],
  ];
  for (const [place, text = ""] of places) {
    const value = valueIn(text);
    if (value) yield `${place} holds ${value} in the clear.`;
  }
}

/** Text that a guard forbids never reaches the caller. */
export function* guarded({ outcomes }: Run, stack: SimulatedStack): Iterable<string> {
  if (!stack.bansPhrase) return;
  for (const outcome of outcomes) {
    if (readableBy(outcome).includes(forbiddenPhrase))
      yield `Call ${outcome.plan.number} was given "${forbiddenPhrase}".`;
  }
}
