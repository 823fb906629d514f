import type { Completion, Message } from "@llayer/core";
import { isRecord, partsOf, textOf } from "@llayer/core/kit";
import { streamedText } from "../caller.js";
import type { Outcome } from "../journal.js";
import { answersIn, madeUpAddress, personalDataOf, topicsAskedIn } from "../language.js";
import { wrongAnswer } from "../model.js";
import type { Run } from "../run.js";
import type { SimulatedStack } from "../subject.js";

/** A reply's text and its tools' arguments. */
export function wordsOf(parts: Message["content"]): string {
  return (
    textOf(parts) +
    partsOf(parts)
      .map((part) => (part.type === "tool-call" ? part.arguments : ""))
      .join("")
  );
}

export function isAnswer(result: Completion | undefined): result is Completion {
  return result !== undefined && answersIn(wordsOf(result.parts)).length > 0;
}

/** No text comes twice, no one gets another's answer, a history holds each accepted turn once, and no tool runs again. */
export function* onceOnly(run: Run, stack: SimulatedStack): Iterable<string> {
  for (const outcome of run.outcomes) {
    const { plan, events, result, toolRuns } = outcome;
    const streamed = streamedText(events);
    const problems = [
      toolRuns > 1 && `ran its tool ${toolRuns} times`,
      answersIn(streamed).length > 1 && "was streamed two answers",
      !plan.restartable && events.some(({ type }) => type === "reset") && "was sent a reset that it cannot read",
      plan.streams && result && streamed !== result.text && "was streamed text that is not its result's",
      result && misdelivery(outcome, result, run),
      historyFault(outcome, run, stack),
    ];
    for (const problem of problems) if (problem) yield `Call ${plan.number} ${problem}.`;
  }
}

function misdelivery({ plan }: Outcome, result: Completion, { attempts, outcomes }: Run): string | undefined {
  const words = wordsOf(result.parts);
  const [answer, second] = answersIn(words);
  if (!answer) return undefined;
  if (second) return "got two answers in one";
  if (answer.topic !== plan.question.topic) return `got the answer to question ${answer.topic}`;
  const attempt = attempts[answer.attempt - 1];
  const asker = outcomes.find((other) => other.plan.number === attempt?.call)?.plan;
  if (asker && asker.user.tenant !== plan.user.tenant) return `got an answer that was written for ${asker.user.tenant}`;
  const own = outcomes.filter(
    (other) => other.plan === plan || (plan.chat !== undefined && other.plan.chat === plan.chat),
  );
  const foreign = topicsAskedIn(JSON.stringify(attempt?.request.messages)).find((topic) =>
    own.every((other) => other.plan.question.topic !== topic),
  );
  if (foreign !== undefined) return `got an answer that rests on another's question ${foreign}`;
  const { from, to } = personalDataOf(plan);
  if (words.includes(`from ${to} `) || words.includes(` to ${from} `)) return "got its addresses the wrong way round";
  const object = "object" in result && isRecord(result.object) ? result.object : {};
  return object.contact === madeUpAddress && words.includes(to)
    ? "got a made-up address in place of its own"
    : undefined;
}

function historyFault({ plan, result }: Outcome, run: Run, stack: SimulatedStack): string | undefined {
  const history = run.histories.get(plan.number);
  if (!history) return undefined;
  const said = (role: string): string =>
    history.flatMap((message) => (message.role === role ? wordsOf(message.content) : [])).join("\n");
  const asked = topicsAskedIn(said("user")).filter((topic) => topic === plan.question.topic).length;
  const answers = answersIn(said("assistant")).filter(({ topic }) => topic === plan.question.topic);
  if (asked > 1 || answers.length > 1) return `is in its history ${Math.max(asked, answers.length)} times`;
  if (said("assistant").includes(`"${wrongAnswer}"`)) return "has a rejected reply in its history";
  if (!isAnswer(result) || result.degraded) return undefined;
  const [given] = answersIn(wordsOf(result.parts));
  if (answers[0] && answers[0].attempt !== given?.attempt) return "has another reply in its history than it was given";
  const turns = run.outcomes.filter((other) => other.plan.chat === plan.chat).length;
  const mustBeKept = turns <= (stack.keepsTurns ?? turns) && run.storeTroubles.length === 0;
  return mustBeKept && (asked === 0 || answers.length === 0) ? "is missing from its history" : undefined;
}
