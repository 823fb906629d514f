import type { Call, ToolCall } from "@llayer/core";
import { abortable, isRecord, notify } from "@llayer/core/kit";
import type { SchemaIssue } from "@llayer/structured";
import type { PendingToolCall, ToolContext, ToolLoopOptions } from "./options.js";
import { argumentsOf, errorResult, type ToolResult, textOfOutput } from "./results.js";
import type { Toolbox } from "./toolbox.js";

export interface Workbench {
  readonly toolbox: Toolbox;
  /** Tools of the request, which only the caller can run. */
  readonly callersTools: ReadonlySet<string>;
  readonly concurrency: number;
  readonly approve: ToolLoopOptions["approve"];
  readonly call: Call;
  readonly addSpend: ToolContext["addSpend"];
  /** Whether a dollar limit forbids more work. Nested loops spend while other calls are waiting. */
  readonly isSpent: () => boolean;
}

type Outcome = "ok" | "failed" | "unknown-tool" | "callers-tool" | "invalid-arguments" | "denied" | "limit";

const maxIssues = 10;

/** Answers every call, in the order of the calls. Rejects only on abort, once the running tools have ended. */
export async function runTools(toolCalls: readonly ToolCall[], bench: Workbench): Promise<ToolResult[]> {
  const { signal, onNote } = bench.call;
  const results: ToolResult[] = [];
  const waiting = toolCalls.entries();

  async function work(): Promise<void> {
    for (const [index, toolCall] of waiting) {
      if (signal?.aborted) return;
      const [outcome, text] = await attempt(toolCall, bench);
      if (signal?.aborted) return;
      const tool = bench.toolbox.get(toolCall.name);
      results[index] =
        outcome === "ok" ? { toolCallId: toolCall.id, text, endsLoop: tool?.endsLoop } : errorResult(toolCall, text);
      // A name that the model made up is reply text, which a note never holds.
      notify(onNote, { layer: "toolLoop", type: "tool", outcome, ...(tool && { tool: toolCall.name }) });
    }
  }

  await Promise.all(Array.from({ length: Math.min(bench.concurrency, toolCalls.length) }, work));
  signal?.throwIfAborted();
  return results;
}

async function attempt(toolCall: ToolCall, bench: Workbench): Promise<[Outcome, string]> {
  const { id, name } = toolCall;
  const { toolbox, callersTools, call, addSpend } = bench;
  if (callersTools.has(name)) {
    const names = [...callersTools].join(", ");
    return ["callers-tool", `Not run. Call it again in a turn that uses only these tools: ${names}.`];
  }
  const tool = toolbox.get(name);
  if (!tool) {
    return [
      "unknown-tool",
      `There is no such tool. The tools are: ${[...toolbox.keys(), ...callersTools].join(", ")}.`,
    ];
  }
  const given = argumentsOf(toolCall);
  if (!given) return ["invalid-arguments", `The arguments must be a JSON object, but were: ${toolCall.arguments}`];
  try {
    const checked = await tool.validate(given);
    if (checked.issues) return ["invalid-arguments", describeIssues(checked.issues)];
    const denial = await denialOf({ id, name, input: checked.value }, bench);
    if (denial) return ["denied", denial];
    call.signal?.throwIfAborted();
    if (bench.isSpent()) return ["limit", "Not run: the loop reached its limit."];
    return ["ok", textOfOutput(await tool.run(checked.value, { ...call, toolCallId: id, addSpend }))];
  } catch (error) {
    const reason = error instanceof Object && "message" in error ? error.message : error;
    return ["failed", typeof reason === "string" ? `The tool failed: ${reason}` : "The tool failed."];
  }
}

async function denialOf(pending: PendingToolCall, { approve, call }: Workbench): Promise<string | undefined> {
  if (!approve) return undefined;
  try {
    const approval = await abortable(approve(pending, call), call.signal);
    if (approval === true) return undefined;
    return isRecord(approval) ? `The call was denied: ${approval.denied}` : "The call was denied.";
  } catch {
    return "The call was denied, because approval could not be obtained.";
  }
}

function describeIssues(issues: readonly SchemaIssue[]): string {
  const lines = issues.slice(0, maxIssues).map(({ path, message }) => `- ${path.join(".") || "arguments"}: ${message}`);
  return ["The arguments are invalid:", ...lines].join("\n");
}
