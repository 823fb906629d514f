import { type ChatRequest, type Complete, classify, explain, type JsonSchema, type Message } from "@llayer/core";
import { hostBeneath, liesBeneath, withInstruction, withSource } from "@llayer/core/kit";

export type Mode = "auto" | "native" | "tool" | "prompt";

/** The request as one mode asks it. */
interface Asking {
  readonly request: ChatRequest;
  /** The tool whose arguments are the answer. */
  readonly toolName?: string;
}

export function ask(given: ChatRequest, mode: Mode, schema: JsonSchema, schemaText: string): Asking {
  const { responseFormat, ...request } = given;
  if (mode === "tool") return askByTool(request, schema);
  // Nothing tells in advance whether the model that answers will be shown a native schema, so "auto" also says it.
  const instruction = `Give your answer as JSON only, with no other text. It must fit this JSON Schema: ${schemaText}`;
  const messages = mode === "native" ? request.messages : instructed(request.messages, instruction);
  if (mode === "prompt") return { request: { ...request, messages } };
  return { request: { ...request, messages, responseFormat: { ...responseFormat, type: "json", schema } } };
}

function askByTool(request: ChatRequest, parameters: JsonSchema): Asking {
  const { tools = [], toolChoice } = request;
  let name = "final_answer";
  while (tools.some((tool) => tool.name === name)) name += "_";
  const offersOthers = tools.length > 0 && toolChoice !== "none";
  const openChoice = typeof toolChoice === "object" ? toolChoice : "required";
  return {
    toolName: name,
    request: {
      ...request,
      // Some models cannot be forced to call a tool.
      messages: instructed(request.messages, `Give your answer by calling the tool ${name}, once.`),
      tools: [...tools, { name, description: "Gives the final answer.", parameters }],
      toolChoice: offersOthers ? openChoice : { name },
    },
  };
}

function instructed(messages: readonly Message[], text: string): Message[] {
  return withInstruction(messages, text, (message) => withSource(message, "instruction"));
}

// At their own addresses. Other hosts may enforce a schema with a grammar, which leaves no way to call a tool.
const takesSchemaBesideTools = new Set(["openai", "azure", "anthropic"]);

/** Whether a `responseFormat` might keep the model from calling the tools that it is offered. */
export function mayHinderTools(next: Complete, { tools, toolChoice }: ChatRequest): boolean {
  if (toolChoice === "none" || !(tools?.length || liesBeneath(next, ["toolLoop"]))) return false;
  const { provider = "" } = explain(next);
  return !takesSchemaBesideTools.has(provider) || (provider !== "azure" && hostBeneath(next) !== undefined);
}

const aboutFormat =
  /response.?(?:format|mime)|text\.?format|output.?(?:config|format)|schema|structured.output|json.(?:mode|object)|grammar/i;
const aboutTools = /tool|function|schema/i;

/** The mode to try when the provider has refused this one, if that is what `error` says. */
export function stepDown(mode: Mode, error: unknown, request: ChatRequest): Mode | undefined {
  if (mode === "prompt" || !(error instanceof Error) || classify(error).kind !== "bad-request") return undefined;
  if (!(mode === "tool" ? aboutTools : aboutFormat).test(error.message)) return undefined;
  // A tool loop beneath would take the answer tool for one of the caller's.
  return mode === "tool" || request.tools?.length ? "prompt" : "tool";
}
