import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  completion,
  defineLayer,
  type Layer,
  LlmError,
  type Message,
} from "@llayer/core";
import { emitEvents, eventsOf, notify, type Totals, totalsOf } from "@llayer/core/kit";
import type { Schema } from "@llayer/structured";
import { recordSpend } from "./failed-spend.js";
import { dollarLimit, type Limit, limitError } from "./limits.js";
import { checkLoopOptions, type ToolLoopCompletion, type ToolLoopOptions } from "./options.js";
import { errorResult, replyMessage, resultMessage, type ToolResult } from "./results.js";
import { runTools, type Workbench } from "./run-tools.js";
import { streamStep } from "./stream-step.js";
import { type Toolbox, toolboxOf } from "./toolbox.js";

/**
 * Runs the tools that the model calls, and asks it again, until it answers.
 *
 * @example
 * const agent = toolLoop({
 *   tools: { weather: { parameters: z.object({ city: z.string() }), run: ({ city }) => forecast(city) } },
 * })(complete);
 * const { text, messages, cost } = await agent({ messages: [{ role: "user", content: "Rain in Oslo?" }] });
 */
export function toolLoop<const Schemas extends Record<string, Schema>>(
  options: ToolLoopOptions<Schemas>,
): Layer<ToolLoopCompletion>;
export function toolLoop(options: ToolLoopOptions): Layer<ToolLoopCompletion> {
  checkLoopOptions(options);
  const toolbox = toolboxOf(options.tools);
  return defineLayer<ToolLoopCompletion>("toolLoop", (next) => async (request, call) => {
    const spent: Totals[] = [];
    try {
      return await converse(next, request, call, { ...options, toolbox, spent });
    } catch (error) {
      if (spent.length > 0) recordSpend(error, totalsOf(spent));
      throw error;
    }
  });
}

interface Loop extends ToolLoopOptions {
  readonly toolbox: Toolbox;
  readonly spent: Totals[];
}

async function converse(
  next: Complete,
  request: ChatRequest,
  call: Call | undefined,
  loop: Loop,
): Promise<ToolLoopCompletion> {
  const { spent, maxUsd, maxSteps = 10, maxResultChars = 50_000, toolEvents = true } = loop;
  const bench = workbenchOf(request, call, loop);
  const tools = [...(request.tools ?? []), ...Array.from(loop.toolbox.values(), ({ definition }) => definition)];
  // Forced on every step, a tool would be called for ever.
  const { toolChoice, ...unforced } = request;
  const later = toolChoice === "auto" || toolChoice === "none" ? request : unforced;
  const messages: Message[] = [];
  let steps = 0;

  const soFar = (reply: Completion): ToolLoopCompletion => ({ ...reply, ...totalsOf(spent), messages, steps });
  const overspent = (): Limit | undefined => dollarLimit(totalsOf(spent).cost, maxUsd);
  function record(reply: Completion, results: readonly ToolResult[] = []): void {
    const added = [replyMessage(reply), ...results.map((result) => resultMessage(result, maxResultChars))];
    messages.push(...added);
    if (loop.onStep) notify(() => loop.onStep?.([...added], call), undefined);
  }

  while (true) {
    const stepRequest = { ...(steps === 0 ? request : later), tools, messages: [...request.messages, ...messages] };
    const reply = await streamStep(next, stepRequest, call, { earlier: spent, hidesToolCalls: !toolEvents });
    steps++;
    spent.push(reply);

    const isPaused = reply.rawFinishReason === "pause_turn";
    if (!isPaused && reply.toolCalls.every(({ name }) => bench.callersTools.has(name))) {
      record(reply);
      // An answer that is paid for is given, even where it crossed the limit.
      if (overspent() === "unknown-cost") throw limitError("unknown-cost", soFar(reply), maxUsd);
      if (!toolEvents) await emitEvents(eventsOf(completion(reply.toolCalls)), call);
      return soFar(reply);
    }

    // With no step left, a tool's effects would happen and its result would go unread.
    const handsOff = reply.toolCalls.some(({ name }) => loop.toolbox.get(name)?.endsLoop);
    const outOfSteps = steps >= maxSteps ? "max-steps" : undefined;
    const results = await answer(reply, bench, overspent() ?? (handsOff ? undefined : outOfSteps));
    record(reply, results);

    const handed = results.find(({ endsLoop }) => endsLoop);
    if (handed && overspent() !== "unknown-cost") {
      const final = soFar(completion(handed.text, { model: reply.model, provider: reply.provider }));
      record(final);
      await emitEvents([{ type: "step" }, ...eventsOf(final)], call);
      return final;
    }
    const limit = overspent() ?? outOfSteps;
    if (limit) throw limitError(limit, soFar(reply), maxUsd);
  }
}

async function answer(reply: Completion, bench: Workbench, limit: Limit | undefined): Promise<ToolResult[]> {
  const { toolCalls, finishReason } = reply;
  const refuse = (why: string): ToolResult[] => toolCalls.map((each) => errorResult(each, `Not run: ${why}.`));
  if (limit) return refuse("the loop reached its limit");
  // A call that was cut off can still look valid, with its optional arguments missing.
  if (["length", "content-filter", "refusal"].includes(finishReason)) {
    return refuse(`the reply was cut short (${finishReason})`);
  }
  return runTools(toolCalls, bench);
}

function workbenchOf(request: ChatRequest, call: Call | undefined, loop: Loop): Workbench {
  const { toolbox, spent, approve, maxUsd, concurrency = 8 } = loop;
  const callersTools = new Set(request.tools?.map(({ name }) => name));
  const clash = [...callersTools].find((name) => toolbox.has(name));
  if (clash) {
    throw new LlmError("bad-request", `toolLoop: the request and the loop both have a tool "${clash}". Rename one.`);
  }
  const { onEvent: _onEvent, restartable: _restartable, ...unstreamed } = call ?? {};
  return {
    toolbox,
    callersTools,
    concurrency,
    approve,
    call: unstreamed,
    addSpend: ({ usage, cost }) => void spent.push({ usage, cost }),
    isSpent: () => maxUsd !== undefined && dollarLimit(totalsOf(spent).cost, maxUsd) !== undefined,
  };
}
