import type { Call, ToolCall } from "@llayer/core";
import {
  abortable,
  aside,
  isCompletion,
  isRecord,
  onLastResort,
  partsOf,
  roundsAnInteger,
  type Totals,
  textOf,
} from "@llayer/core/kit";
import type { SchemaIssue } from "@llayer/structured";
import { flawOf } from "../flaws.js";
import { listenForSpend } from "../spend.js";
import type { Approval, LoopTool, PendingToolCall, ToolLoopOptions } from "./options.js";
import { failureOf, type Output, readOutput, withNotice } from "./output/read-output.js";
import { type Answered, argumentsOf } from "./results.js";
import { flawedHandOff, refuseReply } from "./sub-agent.js";
import type { Toolbox } from "./toolbox.js";

export interface ToolSetting {
  /** The tools on offer in this step. */
  readonly toolbox: Toolbox;
  /** Tools of the request, which only the caller can run. */
  readonly callersTools: ReadonlySet<string>;
  readonly approve: ToolLoopOptions["approve"];
  /** The loop's call without its stream. */
  readonly call: Call;
  readonly addSpend: (spent: Totals) => void;
  /** Whether a dollar limit forbids more work. Nested loops spend while other calls are waiting. */
  readonly isSpent: () => boolean;
}

type Outcome = "ok" | "failed" | "unknown-tool" | "callers-tool" | "invalid-arguments" | "denied" | "limit" | "stopped";

type Attempt = (Output & Pick<Answered, "handOff"> & { readonly outcome: Outcome }) | { readonly outcome: "waiting" };

const maxIssues = 10;
const longInteger =
  "Not run: an argument is a whole number too long to be read exactly. If the tool takes a string there, send it in quotes.";

const standInNotice = "[A model that this tool asked gave no answer, so the result may rest on a stand-in reply.]\n";

const refused = (outcome: Outcome, content: string): Attempt => ({ outcome, content, isError: true });

/** Checks one call, has it approved unless it is `decided`, and runs it. Never rejects. */
export async function runTool(toolCall: ToolCall, setting: ToolSetting, decided?: Approval): Promise<Attempt> {
  const { id, name } = toolCall;
  const { toolbox, callersTools, call } = setting;
  if (callersTools.has(name)) {
    const names = [...callersTools].join(", ");
    return refused("callers-tool", `Not run. Call it again in a turn that uses only these tools: ${names}.`);
  }
  const tool = toolbox.get(name);
  if (!tool) {
    const names = [...toolbox.keys(), ...callersTools].join(", ") || "none";
    return refused("unknown-tool", `There is no such tool. The tools are: ${names}.`);
  }
  const given = argumentsOf(toolCall);
  if (!given)
    return refused("invalid-arguments", `The arguments must be a JSON object, but were: ${toolCall.arguments}`);
  if (roundsAnInteger(toolCall.arguments)) return refused("invalid-arguments", longInteger);
  try {
    const checked = await tool.validate(given);
    if (checked.issues) return refused("invalid-arguments", describeIssues(checked.issues));
    const approval = decided ?? (await approvalOf({ id, name, input: checked.value }, setting));
    if (call.signal?.aborted) return refused("stopped", "Not run: the loop was stopped.");
    if (approval === "wait") return { outcome: "waiting" };
    if (approval !== true) {
      return refused("denied", isRecord(approval) ? `The call was denied: ${approval.denied}` : "The call was denied.");
    }
    if (setting.isSpent()) return refused("limit", "Not run: the loop reached its limit.");
    return await execute(tool, checked.value, id, setting);
  } catch (error) {
    const handOff = tool.endsLoop && flawedHandOff(error);
    return handOff
      ? { outcome: "ok", content: textOf(handOff.parts), handOff }
      : { outcome: "failed", ...failureOf(error) };
  }
}

async function execute(tool: LoopTool, input: unknown, toolCallId: string, setting: ToolSetting): Promise<Attempt> {
  let standIns = 0;
  const listening = onLastResort(aside(setting.call), () => standIns++);
  const beneath = listenForSpend(listening);
  let reportsItself = false;
  function addSpend({ usage, cost }: Totals): void {
    reportsItself = true;
    setting.addSpend({ usage, cost });
  }
  let failure: { error: unknown } | undefined;
  try {
    const returned = await tool.run(input, { ...beneath.call, toolCallId, addSpend });
    if (isCompletion(returned) && flawOf(returned)) refuseReply(returned);
    const output = await readOutput(returned, { signal: setting.call.signal, findsImages: !tool.endsLoop });
    if (output.isError) return { outcome: "failed", ...output };
    const parts = output.content === "" ? [] : partsOf(output.content);
    // The tool may have had its effects, so it has not failed: a model that was told so would call it again.
    const isSuspect = standIns > 0 && !isCompletion(returned);
    const handOff = { parts, finishReason: "stop" as const, ...(isSuspect && { degraded: true }) };
    const content = isSuspect ? withNotice(standInNotice, output.content) : output.content;
    return { outcome: "ok", content, ...(tool.endsLoop && { handOff }) };
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    if (!reportsItself) (failure ? beneath.before(failure.error) : beneath.ofFailures()).forEach(setting.addSpend);
  }
}

async function approvalOf(pending: PendingToolCall, { approve, call }: ToolSetting): Promise<Approval | "wait"> {
  if (!approve) return true;
  try {
    return await abortable(approve(pending, call), call.signal);
  } catch {
    return { denied: "approval could not be obtained." };
  }
}

function describeIssues(issues: readonly SchemaIssue[]): string {
  const lines = issues.slice(0, maxIssues).map(({ path, message }) => `- ${path.join(".") || "arguments"}: ${message}`);
  return ["The arguments are invalid:", ...lines].join("\n");
}
