import { isRecord } from "@llayer/core/kit";
import { asList, asRecord } from "@llayer/stream-normalizer";
import { type Fields, given, type OperatorBody, refuse, requireTypes, without } from "@llayer/stream-normalizer/format";
import { withoutLabels } from "../format/labels.js";

const encryptedReasoning = "reasoning.encrypted_content";

export function forOperator(whole: Fields, { providerState }: { providerState: boolean }): OperatorBody {
  requireTypes(whole, {
    model: "string",
    stream: "boolean",
    max_output_tokens: "number",
    temperature: "number",
    top_p: "number",
  });
  const { body, omitted, label } = withoutLabels(whole, providerState);
  const isSerial = body.parallel_tool_calls === false && asList(body.tools).length > 0;
  const passed = given({ parallel_tool_calls: isSerial ? false : undefined, prompt_cache_key: body.prompt_cache_key });
  return {
    body: providerState ? body : stateless(body),
    omitted,
    premium: body.service_tier === "priority" ? "service_tier" : undefined,
    labels: {
      user: label("metadata.user") ?? label("safety_identifier") ?? label("user"),
      feature: label("metadata.feature"),
    },
    providerOptions: Object.keys(passed).length > 0 ? { openai: passed, azure: passed } : undefined,
  };
}

/** A client that believes replies are stored may send a reasoning item back as a reference, and the text after it too. */
export function wantsReasoningItems({ store, include, reasoning }: Fields): boolean {
  return store === false || Boolean(asRecord(reasoning).summary) || asList(include).includes(encryptedReasoning);
}

/** The API stores a reply unless told not to, and looks an item up by its id. */
function stateless(body: Fields): Fields {
  // Reasoning that is not stored can come back only encrypted.
  const needsInclude =
    body.store !== false && wantsReasoningItems(body) && !asList(body.include).includes(encryptedReasoning);
  const unstored = {
    ...body,
    store: false,
    ...(needsInclude && { include: [...asList(body.include), encryptedReasoning] }),
  };
  if (!Array.isArray(body.input)) return unstored;
  for (const [at, item] of body.input.entries()) {
    // A reference may leave out its type.
    if (!isRecord(item) || !(item.type === "item_reference" || (!item.type && !item.role && item.id))) continue;
    const remedy = "Send the item itself; in the AI SDK, set providerOptions: { openai: { store: false } }";
    refuse(`input[${at}]`, `is an item_reference, and this server stores nothing. ${remedy}`);
  }
  const isBare = (item: unknown): boolean => {
    const { type, encrypted_content, content } = asRecord(item);
    return type === "reasoning" && !encrypted_content && asList(content).length === 0;
  };
  // An item that has its id is refused without the reasoning that came before it.
  const lacksReasoning = !wantsReasoningItems(body) || body.input.some(isBare);
  const hasNeedlessId = (item: unknown): item is Fields =>
    isRecord(item) && /^(message|function_call|custom_tool_call)$/.test(String(item.type));
  const input = body.input
    .filter((item) => !isBare(item))
    .map((item) => (lacksReasoning && hasNeedlessId(item) ? without(item, ["id"]) : item));
  return { ...unstored, input };
}
