import { asList, asRecord, asString } from "@llayer/stream-normalizer";
import { type Fields, given, type OperatorBody, refuse, requireTypes, without } from "@llayer/stream-normalizer/format";

export function forOperator(body: Fields, { providerState }: { providerState: boolean }): OperatorBody {
  const isUnkept = !providerState && asRecord(body.thread).type === "create";
  requireTypes(body, {
    model: "string",
    max_tokens: "number",
    temperature: "number",
    top_p: "number",
    stream: "boolean",
  });
  if (asList(body.messages).length === 0) refuse("messages", "is not valid: expected at least one message");
  return {
    body: without(body, ["metadata.user_id", isUnkept ? "thread" : ""]),
    omitted: isUnkept ? ["thread"] : [],
    labels: { user: asString(asRecord(body.metadata).user_id) },
    premium: body.speed === "fast" ? "speed" : undefined,
    providerOptions: passedOn(body),
  };
}

/** What the adapters' own encodings do not say, and can be told all the same. */
function passedOn({ top_k, service_tier, tool_choice, tools }: Fields): OperatorBody["providerOptions"] {
  const choice = asRecord(tool_choice);
  const isSerial = asList(tools).length > 0 && choice.disable_parallel_tool_use === true && choice.type !== "none";
  const anthropic = given({
    top_k,
    service_tier: service_tier === "standard_only" ? service_tier : undefined,
    tool_choice: isSerial ? { disable_parallel_tool_use: true } : undefined,
  });
  if (!isSerial) return Object.keys(anthropic).length > 0 ? { anthropic } : undefined;
  return { anthropic, openai: { parallel_tool_calls: false }, azure: { parallel_tool_calls: false } };
}
