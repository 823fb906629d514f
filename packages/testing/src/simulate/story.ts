import { type Explanation, explain } from "@llayer/core";
import { wordsOf } from "./checks/once-only.js";
import type { Attempt, Outcome } from "./journal.js";
import { askText, personalDataOf } from "./language.js";
import { usdOf } from "./provider.js";
import type { Finding } from "./shrink.js";

type Line = readonly [atMs: number, text: string];

/** Tells a run in the order in which it happened. */
export function storyOf({ run, breach }: Finding): string {
  const { scenario, stack, choices } = run;
  const inProcesses = scenario.skewsMs.length > 1;
  const lines: Line[] = [
    ...scenario.storeFaults.map(
      ({ fromMs, toMs, type }): Line => [fromMs, `the store ${type.replace(/^(?!loses)/, "is ")} until ${toMs} ms`],
    ),
    ...run.outcomes.map((outcome) => openingOf(outcome, inProcesses)),
    ...run.attempts.map(lineOf),
    ...run.outcomes.flatMap(endingOf),
  ];
  const chosen = [...choices].map(([label, value]) => `${label} = ${JSON.stringify(value) ?? String(value)}`);
  return [
    `Seed ${scenario.seed} breaks the promise "${breach.promise}". ${breach.problem}`,
    ...(stack ? [`  Stack: ${outlineOf(explain(stack.complete))}`] : []),
    ...(chosen.length > 0 ? [`  Choices: ${chosen.join("; ")}`] : []),
    ...(inProcesses
      ? [`  Processes: ${scenario.skewsMs.length}, with clocks ${scenario.skewsMs.join(", ")} ms ahead`]
      : []),
    ...lines.sort(([one], [other]) => one - other).map(([atMs, text]) => `${String(atMs).padStart(9)} ms  ${text}`),
  ].join("\n");
}

function outlineOf({ layers, provider, targets }: Explanation): string {
  const beneath = targets ? `[${targets.map(outlineOf).join(", ")}]` : (provider ?? "a function");
  return [...layers, beneath].join(" > ");
}

function openingOf({ plan, conversation }: Outcome, inProcesses: boolean): Line {
  const manner = [
    plan.streams && (plan.restartable ? "restartable stream" : "stream"),
    plan.habit === "reads slowly" && plan.habit,
    plan.chat !== undefined && (conversation ?? "with their own history"),
    plan.reasons && "with reasoning",
    plan.maxTokens && `maxTokens ${plan.maxTokens}`,
    inProcesses && `process ${plan.process}`,
  ].filter(Boolean);
  const who = [`${plan.user.name} of ${plan.user.tenant}`, ...manner].join(", ");
  return [plan.atMs, `call ${plan.number} (${who}): "${askText(plan.question, personalDataOf(plan))}"`];
}

function lineOf({ number, provider, call, request, startedAt, fault, billed, wasLeft, endedAt }: Attempt): Line {
  const facts = [
    `${request.messages.length} message${request.messages.length === 1 ? "" : "s"}`,
    fault && `fault: ${fault.type}${fault.victim ? " for this user alone" : ""}`,
    wasLeft && `aborted at ${endedAt} ms`,
    `billed $${usdOf(billed).toFixed(4)}`,
  ];
  return [startedAt, `  attempt ${number} at ${provider}, for call ${call}: ${facts.filter(Boolean).join(", ")}`];
}

function endingOf({ plan, leftAt, endedAt, result, failure }: Outcome): Line[] {
  if (endedAt === undefined) return [];
  if (leftAt !== undefined) return [[leftAt, `call ${plan.number}: the caller ${plan.habit}`]];
  const marks = [
    result?.cached && "cached",
    result?.degraded && "degraded",
    result?.finishReason === "length" && "cut",
  ];
  const got = result && [JSON.stringify(wordsOf(result.parts)), ...marks.filter(Boolean)].join(", ");
  return [[endedAt, `call ${plan.number} ${got ? `gets ${got}` : `fails: ${failure?.error}`}`]];
}
