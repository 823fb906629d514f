import { type Completion, completion, type Message } from "@llayer/core";
import { abortable, announceLastResort, emitEvents, eventsOf, notify } from "@llayer/core/kit";
import { flawOf, isCutShort } from "../flaws.js";
import { dollarLimit, type Limit, limitError } from "./limits.js";
import type { Approval, LoopProgress, ToolLoopCompletion } from "./options.js";
import { type OpenStep, ownerOf, pendingOf, type Resumption } from "./pending.js";
import { type Answered, notRun, replyMessage, resultMessage } from "./results.js";
import { claimPause, registerPause } from "./resume-once.js";
import { type Run, settingOf } from "./run.js";
import { runTools } from "./run-tools.js";
import { callersToolsOf, planStep } from "./step-plan.js";
import { streamStep } from "./stream-step.js";
import type { Toolbox } from "./toolbox.js";
import { askAgain, orUnreadable } from "./unreadable.js";

const weekMs = 7 * 86_400_000;

/** One run of the loop, from its first step or from where it waited. */
export async function converse(run: Run, resumption: Resumption | undefined): Promise<ToolLoopCompletion> {
  const { options, request, call, spend } = run;
  const { maxUsd, maxSteps = 10, toolEvents = true, maxWaitMs = weekMs } = options;
  const callersTools = callersToolsOf(request, run.toolbox);
  const messages: Message[] = [];
  let steps = 0;
  // Sent with the next step only, so that no history keeps it as the user's words.
  let correction: readonly Message[] = [];
  let lastResults: LoopProgress["results"] = [];

  const soFar = (reply: Completion): ToolLoopCompletion => ({ ...reply, ...spend.totals(), messages, steps });
  const progress = (): LoopProgress => ({ ...spend.totals(), messages: [...messages], steps, results: lastResults });
  const overspent = (): Limit | undefined => dollarLimit(spend.totals().cost, maxUsd);
  const outOfSteps = (): Limit | undefined => (steps >= maxSteps ? "max-steps" : undefined);
  const tell = (added: Message[]): void => notify(() => options.onStep?.(added, call), undefined);

  /** Runs the calls of a step that have no answer yet: all of them, or on resuming those that are `decided`. */
  async function answer(step: OpenStep, toolbox: Toolbox, decided?: ReadonlyMap<number, Approval>): Promise<OpenStep> {
    const { reply } = step;
    const tasks = reply.toolCalls
      .map((toolCall, index) => ({ toolCall, index, decision: decided?.get(index) }))
      .filter(({ index }) => !step.answers[index] && (!decided || decided.has(index)));
    const { answers: fresh, failure } = await runTools(tasks, settingOf(run, toolbox, callersTools));
    const answers = [...step.answers];
    for (const [at, { index }] of tasks.entries()) answers[index] = fresh[at] ?? null;
    tell(decided ? messagesOf(fresh) : [replyMessage(reply), ...messagesOf(answers)]);
    if (failure) throw failure.error;
    return { reply, answers };
  }

  async function pause(step: OpenStep): Promise<ToolLoopCompletion> {
    const expiresAt = Date.now() + maxWaitMs;
    const identity = { nonce: crypto.randomUUID(), expiresAt, owner: ownerOf(call) };
    const { pending, hash } = pendingOf({ ...identity, messages, steps, ...spend.totals(), ...step });
    await abortable(registerPause(hash, expiresAt, options), call?.signal);
    messages.push(replyMessage(step.reply), ...messagesOf(step.answers));
    await emitEvents([{ type: "step" }], call);
    // With no parts, no layer above takes it for an answer: no history or cache keeps it, and no client runs its calls.
    const { model, provider } = step.reply;
    return { ...soFar(completion([], { model, provider, finishReason: "other" })), pending };
  }

  async function handOff(
    { model, provider, degraded }: Completion,
    handed: Required<Answered>["handOff"],
  ): Promise<ToolLoopCompletion> {
    const { parts, ...marks } = handed;
    const final = soFar(completion(parts, { model, provider, ...(degraded && { degraded }), ...marks }));
    messages.push(replyMessage(final));
    tell([replyMessage(final)]);
    if (final.degraded) announceLastResort(call);
    await emitEvents([{ type: "step" }, ...eventsOf(final)], call);
    return final;
  }

  /** Gives the loop's result, where it ends with this step. */
  async function close(step: OpenStep, limitBefore?: Limit): Promise<ToolLoopCompletion | undefined> {
    const { reply, answers } = step;
    if (answers.includes(null)) return pause(step);
    messages.push(replyMessage(reply), ...messagesOf(answers));
    lastResults = answers.flatMap((each) => each?.result ?? []);
    if (!limitBefore && overspent() !== "unknown-cost") {
      const handed = answers.find((each) => each?.handOff)?.handOff;
      if (handed) return handOff(reply, handed);
      if (options.stopWhen && (await abortable(options.stopWhen(progress(), call), call?.signal))) {
        // Calls that were kept out of the stream are kept out of the result too, or a client would run them.
        const parts = reply.parts.filter(({ type }) => type !== "tool-call");
        return { ...soFar(toolEvents ? reply : completion(parts, { ...reply, finishReason: "stop" })), stopped: true };
      }
    }
    const limit = overspent() ?? outOfSteps();
    if (limit) throw limitError(limit, soFar(reply), maxUsd);
    return undefined;
  }

  async function finish(reply: Completion): Promise<ToolLoopCompletion> {
    messages.push(replyMessage(reply));
    tell([replyMessage(reply)]);
    // An answer that is paid for is given, even where it crossed the limit.
    if (overspent() === "unknown-cost") throw limitError("unknown-cost", soFar(reply), maxUsd);
    const flaw = flawOf(reply);
    if (flaw) notify(call?.onNote, { layer: "toolLoop", type: "not-whole", flaw });
    if (!toolEvents) await emitEvents(eventsOf(completion(reply.toolCalls)), call);
    return soFar(reply);
  }

  function afterUnreadable(error: unknown): undefined {
    if (overspent() ?? outOfSteps()) throw error;
    notify(call?.onNote, { layer: "toolLoop", type: "unreadable", step: steps });
  }

  async function step(): Promise<ToolLoopCompletion | undefined> {
    const changes = options.prepareStep && (await abortable(options.prepareStep(progress(), call), call?.signal));
    const { request: planned, complete = run.next, toolbox } = planStep(request, messages, run.toolbox, changes);
    const asked = { ...planned, messages: [...planned.messages, ...correction] };
    const place = { before: spend.totals(), isFirst: steps === 0, hidesToolCalls: !toolEvents };
    const reply = await spend.count(call, (counted) =>
      orUnreadable(asked, counted, (inner) => streamStep(complete, asked, inner, place)),
    );
    steps++;
    correction = "unreadable" in reply ? askAgain : [];
    if ("unreadable" in reply) return afterUnreadable(reply.unreadable);
    const { toolCalls, rawFinishReason } = reply;
    if (rawFinishReason !== "pause_turn" && toolCalls.every(({ name }) => callersTools.has(name))) return finish(reply);

    // With no step left, a tool's effects would happen and its result would go unread.
    const handsOff = toolCalls.some(({ name }) => toolbox.get(name)?.endsLoop);
    const limit = overspent() ?? (handsOff ? undefined : outOfSteps());
    const refusal = limit ? "the loop reached its limit" : reasonNotToRun(reply);
    const answers = toolCalls.map((each) => (refusal ? notRun(each, refusal) : null));
    const answered = await answer({ reply, answers }, toolbox);
    const events = answers.flatMap((each) => (each ? { type: "tool-result" as const, ...each.result } : []));
    if (options.resultEvents) await emitEvents(events, call);
    return close(answered, limit);
  }

  let result: ToolLoopCompletion | undefined;
  if (resumption) {
    await claimPause(resumption, call, options);
    const { state, decisions } = resumption;
    messages.push(...state.messages);
    steps = state.steps;
    spend.add(state);
    result = await close(await answer(state, run.toolbox, decisions));
  }
  while (!result) result = await step();
  return result;
}

function messagesOf(answers: OpenStep["answers"]): Message[] {
  return answers.flatMap((each) => (each ? resultMessage(each.result) : []));
}

function reasonNotToRun(reply: Completion): string | undefined {
  // It was past its lifetime, and no model has chosen these calls now. A canned reply's calls are the developer's own.
  if (reply.degraded && reply.cached) return "the reply was a stale one from a cache";
  // A call that was cut off can still look valid, with its optional arguments missing.
  return isCutShort(reply) ? `the reply was cut short (${reply.finishReason})` : undefined;
}
