import { type ChatRequest, type Complete, LlmError, type Message } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import type { StepChanges } from "./options.js";
import type { Toolbox } from "./toolbox.js";

interface StepPlan {
  readonly request: ChatRequest;
  readonly complete: Complete | undefined;
  /** The tools that may run. */
  readonly toolbox: Toolbox;
}

export function callersToolsOf(request: ChatRequest, toolbox: Toolbox): ReadonlySet<string> {
  const names = new Set(request.tools?.map(({ name }) => name));
  const clash = [...names].find((name) => toolbox.has(name));
  if (!clash) return names;
  throw new LlmError("bad-request", `toolLoop: the request and the loop both have a tool "${clash}". Rename one.`);
}

/** The caller's request with what the loop has `added`, its tools, and the changes for this step. */
export function planStep(given: ChatRequest, added: readonly Message[], all: Toolbox, changes?: StepChanges): StepPlan {
  if (changes) checkChanges(changes, all);
  const { complete, tools: names, ...fields } = changes ?? {};
  const toolbox = names ? new Map([...all].filter(([name]) => names.includes(name))) : all;
  // Forced on every step, a tool would be called for ever.
  const { toolChoice, ...unforced } = given;
  const base = added.length === 0 || toolChoice === "auto" || toolChoice === "none" ? given : unforced;
  // With none on offer they are still described, as the history may name them.
  const hasNone = toolbox.size === 0 && !given.tools?.length;
  const tools = [...(given.tools ?? []), ...Array.from((hasNone ? all : toolbox).values(), (tool) => tool.definition)];
  const request: ChatRequest = {
    ...base,
    ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)),
    ...(hasNone && { toolChoice: "none" }),
    tools,
    messages: [...given.messages, ...added],
  };
  return { request, complete, toolbox };
}

function checkChanges(changes: StepChanges, toolbox: Toolbox): void {
  checkOptions("toolLoop: prepareStep", changes, {
    model: accepts.text,
    complete: accepts.function,
    tools: accepts.list(accepts.oneOf(...toolbox.keys())),
    toolChoice: accepts.either(accepts.oneOf("auto", "none", "required"), accepts.object),
    maxTokens: accepts.integer(1),
    temperature: accepts.number(0),
    reasoning: accepts.object,
  });
}
