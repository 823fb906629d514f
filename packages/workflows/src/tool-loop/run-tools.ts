import type { Call, ToolCall } from "@llayer/core";
import { emitEvents, notify } from "@llayer/core/kit";
import type { Approval } from "./options.js";
import { type Answered, notRun, withinLimits } from "./results.js";
import { runTool, type ToolSetting } from "./run-tool.js";

export interface StepSetting extends ToolSetting {
  readonly concurrency: number;
  readonly maxResultChars: number;
  /** The streamed call, where results go out as events. */
  readonly audience: Call | undefined;
}

/** A call to answer. A `decision` takes the place of `approve`. */
interface Task {
  readonly toolCall: ToolCall;
  readonly decision?: Approval;
}

interface StepOutcome {
  /** In the tasks' order. `null` for a call that waits for approval. */
  readonly answers: readonly (Answered | null)[];
  /** An abort, or an error from `onEvent`. Every call then has an answer, so that what was done can be recorded. */
  readonly failure?: { readonly error: unknown };
}

/** Runs a step's calls side by side. It ends only once the running tools have, and never rejects. */
export async function runTools(tasks: readonly Task[], setting: StepSetting): Promise<StepOutcome> {
  const { signal, onNote } = setting.call;
  const answers: (Answered | null)[] = tasks.map(() => null);
  const queue = tasks.entries();
  let failure: StepOutcome["failure"];
  let sending = Promise.resolve();

  async function work(): Promise<void> {
    for (const [index, { toolCall, decision }] of queue) {
      if (signal?.aborted || failure) return;
      const { id, name } = toolCall;
      const attempt = await runTool(toolCall, setting, decision);
      // A name that the model made up is reply text, which a note never holds.
      const known = setting.toolbox.has(name) && { tool: name };
      notify(onNote, { layer: "toolLoop", type: "tool", outcome: attempt.outcome, ...known });
      if (attempt.outcome === "waiting") continue;
      const { isError, handOff } = attempt;
      const result = {
        id,
        name,
        content: withinLimits(attempt.content, setting.maxResultChars),
        ...(isError && { isError }),
      };
      answers[index] = { result, ...(handOff && { handOff }) };
      // One event at a time, and none after the listener has failed.
      sending = sending.then(() => emitEvents([{ type: "tool-result", ...result }], setting.audience));
      await sending.catch((error: unknown) => {
        failure ??= { error };
      });
    }
  }

  await Promise.all(Array.from({ length: Math.min(setting.concurrency, tasks.length) }, work));
  if (signal?.aborted) failure = { error: signal.reason };
  if (!failure) return { answers };
  return {
    answers: tasks.map(({ toolCall }, index) => answers[index] ?? notRun(toolCall, "the loop was stopped")),
    failure,
  };
}
