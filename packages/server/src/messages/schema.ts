import { z } from "zod";
import { jsonObject, unsupported, webUrl } from "../turns/field-rules.js";
import { sealField } from "../turns/seal.js";

const cache_control = z.strictObject({ type: z.literal("ephemeral"), ttl: z.enum(["5m", "1h"]).nullish() }).nullish();

const urlSource = z.strictObject({ type: z.literal("url"), url: webUrl });
const media_type = z.string().regex(/^[\w.+-]+\/[\w.+-]+$/, "expected a media type, such as image/png");
const base64Source = z.strictObject({ type: z.literal("base64"), media_type, data: z.string() });
const textSource = z.strictObject({ type: z.literal("text"), media_type: z.literal("text/plain"), data: z.string() });

const text = z.strictObject({
  type: z.literal("text"),
  text: z.string(),
  cache_control,
  citations: z.array(z.unknown()).nullish(),
  parsed_output: z.unknown().optional(), // the SDK's own addition to a reply
});
const image = z.strictObject({
  type: z.literal("image"),
  source: z.discriminatedUnion("type", [urlSource, base64Source]),
  cache_control,
});
const document = z.strictObject({
  type: z.literal("document"),
  source: z.discriminatedUnion("type", [urlSource, base64Source, textSource]),
  title: z.string().nullish(),
  context: z.string().nullish(),
  citations: z.strictObject({ enabled: z.literal(false, "citations are not served").nullish() }).nullish(),
  cache_control,
});

/** A string is short for one text block. */
function blocksOf<Block extends z.ZodType>(block: Block): z.ZodType<z.output<Block>[]> {
  return z.preprocess((value) => (typeof value === "string" ? [{ type: "text", text: value }] : value), z.array(block));
}

const contentBlock = z.discriminatedUnion("type", [text, image, document]);
const toolResult = z.strictObject({
  type: z.literal("tool_result"),
  tool_use_id: z.string().min(1),
  content: blocksOf(contentBlock).nullish(),
  is_error: z.boolean().nullish(),
  cache_control,
});
const userBlock = z.discriminatedUnion("type", [text, image, document, toolResult]);
const assistantBlock = z.discriminatedUnion("type", [
  text,
  z.strictObject({ type: z.literal("thinking"), thinking: z.string(), signature: sealField.nullish() }),
  z.strictObject({ type: z.literal("redacted_thinking"), data: sealField }),
  z.strictObject({
    type: z.literal("tool_use"),
    id: z.string().min(1),
    name: z.string().min(1),
    input: jsonObject,
    caller: z.strictObject({ type: z.literal("direct") }).nullish(),
    cache_control,
  }),
]);
const turn = z.discriminatedUnion("role", [
  z.strictObject({ role: z.literal("user"), content: blocksOf(userBlock) }),
  z.strictObject({ role: z.literal("assistant"), content: blocksOf(assistantBlock) }),
  z.strictObject({ role: z.literal("system"), content: blocksOf(text) }),
]);

const tool = z.strictObject({
  type: z.literal("custom", "hosted tools are not served; give a name and an input_schema").nullish(),
  name: z.string().min(1),
  description: z.string().nullish(),
  input_schema: jsonObject,
  strict: z.boolean().nullish(),
  eager_input_streaming: z.boolean().nullish(),
  cache_control,
});

const disable_parallel_tool_use = z.boolean().nullish();
const display = z.enum(["summarized", "omitted"]).nullish();
const format = z.strictObject({ type: z.literal("json_schema"), schema: jsonObject }).nullish();

export const messagesBody = z.strictObject({
  model: z.string().min(1).nullish(),
  max_tokens: z.int().min(1).nullish(),
  stream: z.boolean().nullish(),
  container: unsupported("containers are not served"),
  tools: z.array(tool).nullish(),
  system: blocksOf(text).nullish(),
  messages: z.array(turn).min(1),
  temperature: z.number().min(0).max(1).nullish(),
  top_p: z.number().min(0).max(1).nullish(),
  top_k: z.int().min(0).nullish(),
  stop_sequences: z.array(z.string()).nullish(),
  tool_choice: z
    .discriminatedUnion("type", [
      z.strictObject({ type: z.enum(["auto", "any", "none"]), disable_parallel_tool_use }),
      z.strictObject({ type: z.literal("tool"), name: z.string().min(1), disable_parallel_tool_use }),
    ])
    .nullish(),
  thinking: z
    .discriminatedUnion("type", [
      z.strictObject({ type: z.literal("enabled"), budget_tokens: z.int().min(1), display }),
      z.strictObject({ type: z.literal("adaptive"), display }),
      z.strictObject({ type: z.literal("disabled") }),
    ])
    .nullish(),
  output_config: z
    .strictObject({ effort: z.enum(["low", "medium", "high", "xhigh", "max"]).nullish(), format })
    .nullish(),
  output_format: format,
  metadata: z.strictObject({ user_id: z.string().max(256).nullish() }).nullish(),
  service_tier: z.enum(["auto", "standard_only"]).nullish(),
  cache_control,
});

export type MessagesBody = z.output<typeof messagesBody>;
export type CacheControl = z.output<typeof cache_control>;
export type ContentBlock = z.output<typeof contentBlock>;
export type UserBlock = z.output<typeof userBlock>;
export type AssistantBlock = z.output<typeof assistantBlock>;
