import type { JsonSchema } from "@llayer/core";
import type { Effort } from "../models/openai.js";

export type InputPart = { prompt_cache_breakpoint?: { mode: "explicit" } } & (
  | { type: "input_text"; text: string }
  | { type: "input_image"; image_url?: string; file_id?: string; detail: "auto" }
  | { type: "input_file"; file_id?: string; file_url?: string; filename?: string; file_data?: string }
);

export type Phase = "commentary" | "final_answer";

/**
 * Ids tie items to their neighbours, so the API would refuse a history that a layer has edited. They are sent only in a
 * turn with a hosted tool's items, which cannot go without.
 */
export type InputItem =
  | { type?: "message"; role: "system" | "user"; content: string | InputPart[] }
  | { type: "message"; role: "assistant"; content: string; phase?: Phase }
  | ReasoningItem
  | { type: "function_call"; call_id: string; name: string; arguments: string }
  | { type: "function_call_output"; call_id: string; output: string | InputPart[] };

export interface ReasoningItem {
  type: "reasoning";
  summary: { type: "summary_text"; text: string }[];
  content?: { type: "reasoning_text"; text: string }[];
  encrypted_content?: string;
}

type TextFormat = { type: "json_object" } | { type: "json_schema"; name: string; schema: JsonSchema; strict?: boolean };

export interface FunctionTool {
  type: "function";
  name: string;
  description?: string;
  parameters: JsonSchema;
  strict: boolean;
}

export interface ResponsesBody {
  model: string;
  input: InputItem[];
  stream?: true;
  store: false;
  include?: "reasoning.encrypted_content"[];
  max_output_tokens?: number;
  temperature?: number;
  top_p?: number;
  reasoning?: { effort?: Effort };
  tools?: FunctionTool[];
  tool_choice?: "auto" | "none" | "required" | { type: "function"; name: string };
  text?: { format: TextFormat };
}
