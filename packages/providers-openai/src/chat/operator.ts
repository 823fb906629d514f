import { asList, asRecord } from "@llayer/stream-normalizer";
import { type Fields, given, type OperatorBody, refuse, requireTypes } from "@llayer/stream-normalizer/format";
import { withoutLabels } from "../format/labels.js";

export function forOperator(whole: Fields, { providerState }: { providerState: boolean }): OperatorBody {
  const numbers = {
    max_tokens: "number",
    max_completion_tokens: "number",
    temperature: "number",
    top_p: "number",
    n: "number",
  } as const;
  requireTypes(whole, { model: "string", stream: "boolean", ...numbers });
  if (asList(whole.messages).length === 0) refuse("messages", "is not valid: expected at least one message");
  checkParts(whole);
  const { body, omitted, label } = withoutLabels(whole, providerState);
  const passed = given({
    frequency_penalty: body.frequency_penalty || undefined,
    presence_penalty: body.presence_penalty || undefined,
    logit_bias: body.logit_bias,
    parallel_tool_calls: body.parallel_tool_calls === false && asList(body.tools).length > 0 ? false : undefined,
    prompt_cache_key: body.prompt_cache_key || undefined,
  });
  return {
    body,
    omitted,
    premium: Number(body.n) > 1 ? "n" : body.service_tier === "priority" ? "service_tier" : undefined,
    labels: {
      user: label("user") ?? label("safety_identifier") ?? label("metadata.user"),
      feature: label("metadata.feature"),
    },
    providerOptions: Object.keys(passed).length > 0 ? { openai: passed, azure: passed } : undefined,
  };
}

/** Refuses what no host takes, and an address that a host of the operator's own might read from its disk or network. */
function checkParts({ providerOptions, messages, tools }: Fields): void {
  if (providerOptions !== undefined)
    refuse("providerOptions", "is not a field of this API. Give the provider's own fields");
  for (const [at, { role, name, content }] of asList(messages).map(asRecord).entries()) {
    if (role === "function" && !name) refuse(`messages[${at}].role`, 'is not valid: a "function" message needs a name');
    for (const [place, part] of asList(content).map(asRecord).entries()) {
      const inner = part[String(part.type)];
      const url = typeof inner === "string" && String(part.type).endsWith("_url") ? inner : asRecord(inner).url;
      if (url === undefined || /^(https:\/\/|data:|gs:\/\/)/i.test(String(url))) continue;
      refuse(`messages[${at}].content[${place}].${part.type}.url`, "is not valid: expected an https or data URL");
    }
  }
  for (const [at, tool] of asList(tools).map(asRecord).entries()) {
    const { type } = tool;
    if ((type === "function" || type === "custom") && !tool[type])
      refuse(`tools[${at}].type`, `needs \`${type}\` beside it`);
  }
}
