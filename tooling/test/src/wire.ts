import { readShared, readSharedLines } from "./shared-data.js";

export type WireFormat = "openai-chat" | "openai-responses" | "anthropic" | "gemini" | "bedrock";

/** A real exchange, with the right reading of it. */
export interface WireExchange {
  readonly file: string;
  readonly format: WireFormat;
  readonly host: string;
  readonly request: { readonly url: string; readonly body: Record<string, unknown> } | null;
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body?: string;
  readonly bodyBase64?: string;
  readonly expected: {
    readonly text?: string;
    readonly toolCalls?: readonly unknown[];
    readonly inputTokens?: number;
    readonly outputTokens?: number;
    readonly error?: true;
    readonly kind?: string;
  };
}

/** Call it inside `describeShared("wire", ...)`. */
export function wireExchanges(format?: WireFormat): WireExchange[] {
  return readSharedLines<{ file: string }>("wire/expected.jsonl")
    .filter(({ file }) => !format || file.startsWith(`${format}/`))
    .map(({ file, ...expected }) => ({ ...JSON.parse(readShared(`wire/${file}`)), file, expected }));
}
