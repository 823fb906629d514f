import { isRecord } from "@llayer/core/kit";
import { z } from "zod";

/** A field that is taken only at values that ask for nothing. */
function only(values: string, isHarmless: (value: unknown) => boolean): z.ZodOptional<z.ZodType> {
  return z
    .unknown()
    .refine((value) => value == null || isHarmless(value), `only ${values} is supported`)
    .optional();
}

/** Stops at the first bad item, so that a long list of them costs no more than one. */
function list<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.array(z.unknown()).transform((values, context) => {
    const items: z.output<Item>[] = [];
    for (const [index, value] of values.entries()) {
      const read = item.safeParse(value);
      if (!read.success) {
        // zod types a finished issue apart from a raw one, though it takes both
        for (const issue of read.error.issues) context.addIssue({ ...issue, path: [index, ...issue.path] } as never);
        return z.NEVER;
      }
      items.push(read.data);
    }
    return items;
  });
}

const isEmpty = (value: unknown): boolean => typeof value === "object" && Object.keys(value ?? {}).length === 0;
const name = z.string().min(1).max(256);
const label = z.string().max(256);
const jsonSchema = z.custom<Record<string, unknown>>(isRecord, "expected an object");
const mediaUrl = z.string().regex(/^(https:\/\/|data:)/i, "expected an https or data URL");

const part = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("text"), text: z.string() }),
  z.strictObject({ type: z.literal("refusal"), refusal: z.string() }),
  z.strictObject({
    type: z.literal("image_url"),
    image_url: z.strictObject({ url: mediaUrl, detail: z.string().nullish() }),
  }),
  z.strictObject({
    type: z.literal("file"),
    file: z.strictObject({
      file_id: only("file_data", () => false),
      file_data: z.string(),
      filename: z.string().nullish(),
    }),
  }),
  z.strictObject({
    type: z.literal("input_audio"),
    input_audio: z.strictObject({ data: z.string(), format: z.enum(["wav", "mp3"]) }),
  }),
]);
const content = z.preprocess(
  (value) => (typeof value === "string" ? [{ type: "text", text: value }] : value),
  list(part),
);

// Clients send a reply back as they got it, with what their own helpers have added.
const toolCall = z.strictObject({
  id: z.string().min(1),
  index: z.number().nullish(),
  type: z.literal("function").nullish(),
  function: z.strictObject({ name, arguments: z.string(), parsed_arguments: z.unknown().optional() }),
});

const message = z.discriminatedUnion("role", [
  z.strictObject({ role: z.enum(["system", "developer", "user"]), content, name: z.string().nullish() }),
  z.strictObject({ role: z.literal("tool"), content, tool_call_id: z.string().min(1), name: z.string().nullish() }),
  z.strictObject({
    role: z.literal("assistant"),
    content: content.nullish(),
    name: z.string().nullish(),
    refusal: z.string().nullish(),
    reasoning_content: z.string().nullish(),
    tool_calls: list(toolCall).nullish(),
    parsed: z.unknown().optional(),
    annotations: z.unknown().optional(),
    audio: only("null", () => false),
    function_call: only("tool_calls", () => false),
  }),
]);

const described = { name, description: z.string().nullish(), strict: z.boolean().nullish() };
const tool = z.strictObject({
  type: z.literal("function"),
  function: z.strictObject({ ...described, parameters: jsonSchema.nullish() }),
});

export const chatBody = z.strictObject({
  model: name.nullish(),
  messages: list(message).refine((messages) => messages.length > 0, "expected at least one message"),
  stream: z.boolean().nullish(),
  stream_options: z
    .strictObject({ include_usage: z.boolean().nullish(), include_obfuscation: only("false", (value) => !value) })
    .nullish(),
  max_tokens: z.int().min(1).nullish(),
  max_completion_tokens: z.int().min(1).nullish(),
  temperature: z.number().min(0).max(2).nullish(),
  top_p: z.number().min(0).max(1).nullish(),
  stop: z.union([z.string(), list(z.string())]).nullish(),
  seed: z.int().nullish(),
  tools: list(tool).nullish(),
  tool_choice: z
    .union([
      z.enum(["auto", "none", "required"]),
      z.strictObject({ type: z.literal("function"), function: z.strictObject({ name }) }),
    ])
    .nullish(),
  response_format: z
    .discriminatedUnion("type", [
      z.strictObject({ type: z.enum(["text", "json_object"]) }),
      z.strictObject({
        type: z.literal("json_schema"),
        json_schema: z.strictObject({ ...described, schema: jsonSchema.nullish() }),
      }),
    ])
    .nullish(),
  reasoning_effort: z.enum(["none", "minimal", "low", "medium", "high", "xhigh", "max"]).nullish(),
  user: label.nullish(),
  safety_identifier: label.nullish(),
  metadata: z.object({ user: label.optional(), feature: label.optional() }).loose().nullish(),

  frequency_penalty: z.number().min(-2).max(2).nullish(),
  presence_penalty: z.number().min(-2).max(2).nullish(),
  logit_bias: z.custom<Record<string, unknown>>(isRecord, "expected an object").nullish(),
  parallel_tool_calls: z.boolean().nullish(),
  prompt_cache_key: label.nullish(),
  verbosity: z.enum(["low", "medium", "high"]).nullish(),

  n: only("1", (value) => value === 1),
  store: only("false", (value) => value === false),
  logprobs: only("false", (value) => value === false),
  top_logprobs: only("0", (value) => value === 0),
  service_tier: only('"auto" or "default"', (value) => value === "auto" || value === "default"),
  modalities: only('["text"]', (value) => Array.isArray(value) && value.every((entry) => entry === "text")),
  functions: only("tools", isEmpty),
  function_call: only("tool_choice", () => false),
  audio: only("null", () => false),
  prediction: only("null", () => false),
  web_search_options: only("null", () => false),
  prompt_cache_retention: only("null", () => false),
});

export type ChatBody = z.output<typeof chatBody>;
export type ChatMessage = z.output<typeof message>;
export type ChatPart = z.output<typeof part>;
