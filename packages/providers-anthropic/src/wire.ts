import type { CacheTtl, Effort, Thinking } from "@llayer/stream-normalizer/claude";

// The part of the Messages API that is sent. A type test holds it against the official SDK's types.

export interface Cacheable {
  cache_control?: { type: "ephemeral"; ttl?: CacheTtl };
}

export const imageTypes = ["image/jpeg", "image/png", "image/gif", "image/webp"] as const;

type RemoteSource = { type: "url"; url: string } | { type: "file"; file_id: string };

export type TextBlock = { type: "text"; text: string } & Cacheable;

export type MediaBlock = Cacheable &
  (
    | {
        type: "image";
        source: RemoteSource | { type: "base64"; media_type: (typeof imageTypes)[number]; data: string };
      }
    | {
        type: "document";
        source:
          | RemoteSource
          | { type: "base64"; media_type: "application/pdf"; data: string }
          | { type: "text"; media_type: "text/plain"; data: string };
      }
  );

export type Block =
  | TextBlock
  | MediaBlock
  | { type: "thinking"; thinking: string; signature: string }
  | { type: "redacted_thinking"; data: string }
  | ({ type: "tool_use"; id: string; name: string; input: unknown; toolset_name?: string } & Cacheable)
  | ({
      type: "tool_result";
      tool_use_id: string;
      content?: (TextBlock | MediaBlock)[];
      is_error?: true;
      toolset_name?: string;
    } & Cacheable);

export interface MessagesBody {
  model: string;
  max_tokens: number;
  system?: TextBlock[];
  messages: { role: "user" | "assistant"; content: Block[] }[];
  tools?: ({
    name: string;
    description?: string;
    input_schema: { type: "object"; [keyword: string]: unknown };
    strict?: boolean;
  } & Cacheable)[];
  tool_choice?: { type: "auto" } | { type: "none" } | { type: "any" } | { type: "tool"; name: string };
  thinking?: Thinking;
  output_config?: { effort?: Effort; format?: { type: "json_schema"; schema: Record<string, unknown> } };
  temperature?: number;
  top_p?: number;
  stop_sequences?: string[];
  stream?: true;
}
