import type { Effort } from "./models/openai.js";

/** How a host, or one of its models, differs from the common form. `{}` is the common form. */
export interface Dialect {
  /** OpenAI's own rules for each of its models apply. */
  readonly openaiModels?: boolean;
  readonly systemRole?: "developer";
  /** System messages are joined into one, at the start. */
  readonly oneSystemMessage?: boolean;
  readonly maxTokensField?: "max_tokens" | "max_completion_tokens";
  /** The most tokens that the model writes in one reply. */
  readonly maxOutput?: number;
  readonly seedField?: "random_seed";
  readonly maxStops?: number;
  /** Usage comes unasked, and `stream_options` may be refused. */
  readonly noStreamOptions?: boolean;

  /**
   * "object": `reasoning: { effort }`. "switch": `thinking: { type }` too, and on by default. "template": variables of
   * the model's chat template.
   */
  readonly reasoningStyle?: "object" | "switch" | "template";
  /** The efforts on offer. Default: all. */
  readonly efforts?: readonly Effort[];
  /** Every assistant turn must have `reasoning_content`. */
  readonly needsReasoningContent?: boolean;

  readonly noTools?: boolean;
  readonly noToolChoice?: boolean;
  /** A choice that names a tool is ignored, though "required" is obeyed. */
  readonly noNamedChoice?: boolean;
  readonly forcedChoice?: "any";
  /** A user turn may not follow a tool result. */
  readonly noUserAfterTool?: boolean;
  /** A final assistant turn is marked `prefix`. */
  readonly marksPrefill?: boolean;

  /** "strict": a schema is rewritten for strict mode. "object": no schema. "schema": only a schema. "none": neither. */
  readonly json?: "strict" | "object" | "schema" | "none";
  readonly noJsonWithTools?: boolean;
  /** Its Responses API takes `response_format`, as Chat Completions does, and has no `include`. */
  readonly plainResponses?: boolean;
  readonly inlineImagesOnly?: boolean;
  /** The host fetches files itself, and takes them in this field. */
  readonly fileUrls?: "file_data" | "document_url";
  /** Without it, the host caches by prefix or not at all, and marks are not sent. */
  readonly cacheMark?: "cache_control" | "prompt_cache_breakpoint";
}
