// The request body as OpenAI defines it, and apart from that, what other hosts add.

import type { Effort } from "../models/openai.js";
import type { ResponseFormat } from "../response-format.js";
import type { TemplateVariables } from "../sampling-and-effort.js";

export interface CacheMarks {
  prompt_cache_breakpoint?: { mode: "explicit" };
  cache_control?: { type: "ephemeral"; ttl?: "1h" };
}

export type WireText = { type: "text"; text: string } & CacheMarks;

export type WirePart =
  | WireText
  | (CacheMarks &
      (
        | { type: "image_url"; image_url: { url: string; detail?: "auto" } }
        | { type: "file"; file: { filename: string; file_data: string } | { file_id: string } }
        | { type: "input_audio"; input_audio: { data: string; format: "wav" | "mp3" } }
        | { type: "document_url"; document_url: string }
      ));

export interface WireToolCall {
  id: string;
  type: "function";
  function: { name: string; arguments: string };
  extra_content?: unknown;
}

export interface WireAssistant {
  role: "assistant";
  content: string | WireText[] | null;
  tool_calls?: WireToolCall[];
  reasoning?: string;
  reasoning_content?: string;
  reasoning_details?: unknown[];
  extra_content?: unknown;
  prefix?: true;
}

export type WireMessage =
  | { role: "system"; content: string | WireText[] }
  | { role: "developer"; content: string | WireText[] }
  | { role: "user"; content: string | WirePart[] }
  | WireAssistant
  | { role: "tool"; tool_call_id: string; content: string | WireText[] };

export interface ChatBody {
  model: string;
  messages: WireMessage[];
  max_tokens?: number;
  max_completion_tokens?: number;
  temperature?: number;
  top_p?: number;
  stop?: string[];
  seed?: number;
  random_seed?: number;
  tools?: {
    type: "function";
    function: { name: string; description?: string; parameters: Record<string, unknown>; strict?: boolean };
  }[];
  tool_choice?: "auto" | "none" | "required" | "any" | { type: "function"; function: { name: string } };
  response_format?: ResponseFormat;
  reasoning_effort?: Effort;
  reasoning?: { effort?: Effort; max_tokens?: number };
  thinking?: { type: "enabled" | "disabled" };
  stream?: true;
  stream_options?: { include_usage: true };
}

/** What llama.cpp reads beside the usual fields, in both of its OpenAI APIs. */
export interface LlamaFields {
  chat_template_kwargs?: TemplateVariables;
  response_format?: ResponseFormat;
}
