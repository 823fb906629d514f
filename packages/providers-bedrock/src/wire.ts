import type { CacheTtl, Effort, Thinking } from "@llayer/stream-normalizer/claude";

// The part of the Converse API that is sent. A type test holds it against the official SDK's types, where bytes are
// arrays and not base64; hence the parameter.

export type Json = null | boolean | number | string | Json[] | { [name: string]: Json };
export type ImageFormat = "png" | "jpeg" | "gif" | "webp";
export type DocumentFormat = "pdf" | "csv" | "doc" | "docx" | "xls" | "xlsx" | "html" | "txt" | "md";

export type CachePoint = { cachePoint: { type: "default"; ttl?: CacheTtl } };
export type MediaSource<Bytes = string> = { bytes: Bytes } | { s3Location: { uri: string } };

export type Content<Bytes = string> =
  | { text: string }
  | { image: { format: ImageFormat; source: MediaSource<Bytes> } }
  | { document: { format: DocumentFormat; name: string; source: MediaSource<Bytes> } };

export type Block<Bytes = string> =
  | Content<Bytes>
  | CachePoint
  | { reasoningContent: { reasoningText: { text: string; signature: string } } | { redactedContent: Bytes } }
  | { toolUse: { toolUseId: string; name: string; input: Json } }
  | { toolResult: { toolUseId: string; content: Content<Bytes>[]; status?: "error" } };

export interface ToolConfig {
  tools: (
    | { toolSpec: { name: string; description?: string; inputSchema: { json: Json }; strict?: boolean } }
    | CachePoint
  )[];
  toolChoice?: { any: Record<string, never> } | { tool: { name: string } };
}

export interface ConverseBody<Bytes = string> {
  system?: ({ text: string } | CachePoint)[];
  messages: { role: "user" | "assistant"; content: Block<Bytes>[] }[];
  inferenceConfig: { maxTokens?: number; temperature?: number; topP?: number; stopSequences?: string[] };
  toolConfig?: ToolConfig;
  outputConfig?: { textFormat: { type: "json_schema"; structure: { jsonSchema: { name: string; schema: string } } } };
  additionalModelRequestFields?: { thinking?: Thinking; output_config?: { effort: Effort } };
}
