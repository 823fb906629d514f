import type { ChatRequest } from "@llayer/core";
import { refuse } from "../format.js";
import { given } from "../turns/field-rules.js";
import { historyOf } from "./history.js";
import type { ResponsesBody } from "./schema.js";

export function responsesRequest(body: ResponsesBody, omitted: Set<string>): ChatRequest {
  const { reasoning } = body;
  nameHints(body, omitted);
  const tools = body.tools?.map(({ name, description, parameters }) => ({
    name,
    ...given({ description }),
    parameters: parameters ?? { type: "object", properties: {} },
  }));
  return {
    messages: historyOf(body, omitted),
    ...given({
      model: body.model,
      maxTokens: body.max_output_tokens,
      temperature: body.temperature,
      topP: body.top_p,
      tools: tools?.length ? tools : undefined,
      toolChoice: toolChoiceOf(body),
      responseFormat: responseFormatOf(body),
      reasoning: reasoning?.effort || reasoning?.summary ? given({ effort: reasoning.effort }) : undefined,
      providerOptions: passedOn(body),
    }),
  };
}

/** Hints that a `ChatRequest` has no place for, and that do not change the question. */
function nameHints(
  { store, tools, text, reasoning, metadata, stream_options }: ResponsesBody,
  omitted: Set<string>,
): void {
  if (store) omitted.add("store");
  if (tools?.some((tool) => tool.strict)) omitted.add("tools.strict");
  if ((text?.verbosity ?? "medium") !== "medium") omitted.add("text.verbosity");
  if ((reasoning?.summary ?? "auto") !== "auto") omitted.add("reasoning.summary");
  if (stream_options?.include_obfuscation) omitted.add("stream_options.include_obfuscation");
  for (const key of Object.keys(metadata ?? {})) if (!["user", "feature"].includes(key)) omitted.add(`metadata.${key}`);
}

function toolChoiceOf({ tool_choice: choice, tools }: ResponsesBody): ChatRequest["toolChoice"] {
  if (!choice) return undefined;
  if (tools?.length) return typeof choice === "string" ? choice : { name: choice.name };
  return choice === "auto" || choice === "none" ? undefined : refuse("tool_choice", "needs at least one tool");
}

function responseFormatOf({ text }: ResponsesBody): ChatRequest["responseFormat"] {
  const format = text?.format;
  if (format?.type !== "json_schema") return format?.type === "json_object" ? { type: "json" } : undefined;
  const { name, description, schema } = format;
  return { type: "json", ...given({ name }), schema: { ...given({ description }), ...schema } };
}

/** A fixed list: none of these can raise a price, or change the model, the address or streaming. */
function passedOn({ parallel_tool_calls, tools, prompt_cache_key }: ResponsesBody): ChatRequest["providerOptions"] {
  const isSerial = parallel_tool_calls === false && tools?.length;
  const passed = given({ parallel_tool_calls: isSerial ? false : undefined, prompt_cache_key });
  return Object.keys(passed).length > 0 ? { openai: passed, azure: passed } : undefined;
}
