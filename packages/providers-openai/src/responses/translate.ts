import type { Completion, FinishReason, ToolCall, Usage } from "@llayer/core";
import { asRecord } from "@llayer/stream-normalizer";
import { type Fields, freeFormInput, newId, noUsage, proseOf, sealOf } from "@llayer/stream-normalizer/format";

const incompleteReasons: Readonly<Partial<Record<FinishReason, string>>> = {
  length: "max_output_tokens",
  "content-filter": "content_filter",
  refusal: "content_filter",
  other: "other",
};

/** A response repeats its request's settings. */
export function emptyResponse(body: Fields): object {
  return {
    id: newId("resp"),
    object: "response",
    created_at: Math.floor(Date.now() / 1_000),
    status: "in_progress",
    model: body.model ?? "",
    output: [],
    error: null,
    incomplete_details: null,
    usage: null,
    store: false,
    instructions: body.instructions ?? null,
    max_output_tokens: body.max_output_tokens ?? null,
    metadata: body.metadata ?? {},
    parallel_tool_calls: body.parallel_tool_calls ?? true,
    reasoning: body.reasoning ?? null,
    temperature: body.temperature ?? null,
    top_p: body.top_p ?? null,
    text: { format: { type: "text" }, ...asRecord(body.text) },
    tool_choice: body.tool_choice ?? "auto",
    tools: body.tools ?? [],
  };
}

export function endingOf({ finishReason, model, usage }: Completion): { status: string; [field: string]: unknown } {
  const reason = incompleteReasons[finishReason];
  const status = reason ? "incomplete" : "completed";
  return { status, incomplete_details: reason ? { reason } : null, model, usage: usageBody(usage) };
}

function usageBody(usage: Usage = noUsage): object {
  return {
    input_tokens: usage.inputTokens,
    input_tokens_details: {
      cached_tokens: usage.cacheReadTokens ?? 0,
      cache_write_tokens: usage.cacheWriteTokens ?? 0,
    },
    output_tokens: usage.outputTokens,
    output_tokens_details: { reasoning_tokens: usage.reasoningTokens ?? 0 },
    total_tokens: usage.inputTokens + usage.outputTokens,
  };
}

export function outputOf(result: Completion, showsReasoning: boolean, freeForm: ReadonlySet<string>): object[] {
  const prose = proseOf(result, showsReasoning);
  const seal = showsReasoning ? sealOf(result.parts) : undefined;
  const bearer = prose.findIndex(({ kind }) => kind === "reasoning");
  const output = prose.map(({ kind, text }, index) =>
    kind === "text"
      ? messageItem(newId("msg"), [outputText(text)])
      : reasoningItem(newId("rs"), [summaryText(text)], index === bearer ? seal : undefined),
  );
  for (const call of result.toolCalls) output.push(callItem(newId(freeForm.has(call.name) ? "ctc" : "fc"), call));
  if (seal && bearer < 0) output.push(reasoningItem(newId("rs"), [], seal));
  return output;
}

export function outputText(text: string): object {
  return { type: "output_text", text, annotations: [], logprobs: [] };
}

export function summaryText(text: string): object {
  return { type: "summary_text", text };
}

export function messageItem(id: string, content: readonly object[], status = "completed"): object {
  return { id, type: "message", role: "assistant", status, content };
}

export function reasoningItem(id: string, summary: readonly object[], seal?: string): object {
  return { id, type: "reasoning", summary, encrypted_content: seal };
}

/** The id says whether the tool is a free-form one, as OpenAI's own ids do. */
export function callItem(id: string, call: ToolCall, status = "completed"): object {
  if (id.startsWith("ctc")) {
    return {
      id,
      type: "custom_tool_call",
      status,
      call_id: call.id,
      name: call.name,
      input: freeFormInput(call.arguments),
    };
  }
  return { id, type: "function_call", status, call_id: call.id, name: call.name, arguments: call.arguments };
}
