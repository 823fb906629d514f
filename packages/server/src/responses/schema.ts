import { z } from "zod";
import { jsonObject, unsupported, webUrl } from "../turns/field-rules.js";
import { sealField } from "../turns/seal.js";

const stateless = "this server stores nothing; send the whole conversation in `input`";
const label = z.string().max(256);
const file_id = unsupported("stored files are not served; send a URL or the data");
const prompt_cache_breakpoint = z.strictObject({ mode: z.literal("explicit") }).nullish();

const part = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.enum(["input_text", "output_text"]),
    text: z.string(),
    annotations: z.array(z.unknown()).nullish(),
    logprobs: z.array(z.unknown()).nullish(),
    parsed: z.unknown().optional(), // the SDK's own addition to a reply
    prompt_cache_breakpoint,
  }),
  z.strictObject({ type: z.literal("refusal"), refusal: z.string() }),
  z.strictObject({
    type: z.literal("input_image"),
    file_id,
    image_url: z.string().regex(/^(https?:\/\/|data:)/i, "expected an http, https or data URL"),
    detail: z.string().nullish(),
    prompt_cache_breakpoint,
  }),
  z
    .strictObject({
      type: z.literal("input_file"),
      file_id,
      file_url: webUrl.nullish(),
      file_data: z
        .string()
        .regex(/^data:/i, "expected a data URL, such as data:application/pdf;base64,...")
        .nullish(),
      filename: z.string().nullish(),
      prompt_cache_breakpoint,
    })
    .refine((file) => !file.file_url !== !file.file_data, "expected either file_url or file_data"),
]);
const parts = z.preprocess((text) => (typeof text === "string" ? [{ type: "input_text", text }] : text), z.array(part));

/** What a reply's items carry, and so what a client sends back. */
const echoed = { id: z.string().nullish(), status: z.string().nullish() };
const reasoningTexts = z.array(z.strictObject({ type: z.enum(["summary_text", "reasoning_text"]), text: z.string() }));

export const inputItem = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("message").optional(),
    role: z.enum(["system", "developer", "user", "assistant"]),
    content: parts,
    phase: z.enum(["commentary", "final_answer"]).nullish(),
    ...echoed,
  }),
  z.strictObject({
    type: z.literal("function_call"),
    call_id: z.string().min(1),
    name: z.string().min(1),
    arguments: z.string(),
    parsed_arguments: z.unknown().optional(),
    ...echoed,
  }),
  z.strictObject({ type: z.literal("function_call_output"), call_id: z.string().min(1), output: parts, ...echoed }),
  z.strictObject({
    type: z.literal("reasoning"),
    summary: reasoningTexts.nullish(),
    content: reasoningTexts.nullish(),
    encrypted_content: sealField.nullish(),
    ...echoed,
  }),
]);

const tool = z.strictObject({
  type: z.literal("function", "only function tools are served, not hosted or custom ones"),
  name: z.string().min(1),
  description: z.string().nullish(),
  parameters: jsonObject.nullish(),
  strict: z.boolean().nullish(),
});

const format = z.discriminatedUnion("type", [
  z.strictObject({ type: z.enum(["text", "json_object"]) }),
  z.strictObject({
    type: z.literal("json_schema"),
    name: z.string().nullish(),
    description: z.string().nullish(),
    schema: jsonObject,
    strict: z.boolean().nullish(),
  }),
]);

export const responsesBody = z.strictObject({
  previous_response_id: unsupported(stateless),
  conversation: unsupported(stateless),
  prompt: unsupported(stateless),
  background: z.literal(false, "this server stores nothing, so it cannot answer later").nullish(),
  model: z.string().min(1).nullish(),
  instructions: z.string().nullish(),
  input: z.preprocess(
    (content) => (typeof content === "string" ? [{ role: "user", content }] : content),
    z.array(z.unknown()),
  ),
  stream: z.boolean().nullish(),
  stream_options: z.strictObject({ include_obfuscation: z.boolean().nullish() }).nullish(),
  store: z.boolean().nullish(),
  include: z.array(z.literal("reasoning.encrypted_content")).nullish(),
  max_output_tokens: z.int().min(1).nullish(),
  temperature: z.number().min(0).max(2).nullish(),
  top_p: z.number().min(0).max(1).nullish(),
  top_logprobs: z.literal(0, "log probabilities are not served").nullish(),
  tools: z.array(tool).nullish(),
  tool_choice: z
    .union([
      z.enum(["auto", "none", "required"]),
      z.strictObject({ type: z.literal("function"), name: z.string().min(1) }),
    ])
    .nullish(),
  parallel_tool_calls: z.boolean().nullish(),
  text: z.strictObject({ format: format.nullish(), verbosity: z.enum(["low", "medium", "high"]).nullish() }).nullish(),
  reasoning: z
    .strictObject({
      effort: z.enum(["none", "minimal", "low", "medium", "high", "xhigh", "max"]).nullish(),
      summary: z.enum(["auto", "concise", "detailed"]).nullish(),
    })
    .nullish(),
  truncation: z.literal("disabled", "the server does not trim input on request").nullish(),
  service_tier: z.enum(["auto", "default"]).nullish(),
  prompt_cache_key: label.nullish(),
  user: label.nullish(),
  safety_identifier: label.nullish(),
  metadata: z.object({ user: label.optional(), feature: label.optional() }).catchall(z.string()).nullish(),
});

export type ResponsesBody = z.output<typeof responsesBody>;
export type InputItem = z.output<typeof inputItem>;
export type InputPart = z.output<typeof part>;
