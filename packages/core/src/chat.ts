import type { Native, NativeEvent } from "./native.js";

export type JsonSchema = Readonly<Record<string, unknown>>;

export interface ChatRequest {
  /** The only place where a model is named, so that every layer sees it. Targets and `defaults` set it. */
  readonly model?: string;
  readonly messages: readonly Message[];
  /** The most output tokens, reasoning included. */
  readonly maxTokens?: number;
  readonly temperature?: number;
  readonly topP?: number;
  readonly stop?: readonly string[];
  readonly seed?: number;
  readonly tools?: readonly Tool[];
  readonly toolChoice?: "auto" | "none" | "required" | { readonly name: string };
  readonly responseFormat?: { readonly type: "json"; readonly schema?: JsonSchema; readonly name?: string };
  /** `effort` is "none", "minimal", "low", "medium", "high", "xhigh" or "max"; adapters take the nearest on offer. */
  readonly reasoning?: { readonly effort?: string; readonly maxTokens?: number };
  /** By provider name. Merged into that provider's request body, and into no other's. */
  readonly providerOptions?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /**
   * Set on a client's call that holds prompt text and asks for no answer: a token count, embeddings, or the compaction
   * of a history. Layers that add to a conversation or judge an answer let it by.
   */
  readonly purpose?: "count" | "embed" | "compact";
  readonly native?: Native;
}

export interface Tool {
  readonly name: string;
  readonly description?: string;
  readonly parameters: JsonSchema;
  /** Whether the provider must hold the arguments to the schema. Default: the adapter decides. */
  readonly strict?: boolean;
  /** Asks the provider to cache the tools up to and including this one. */
  readonly cache?: true | { readonly ttlMs: number };
  readonly native?: Native;
}

export type Message =
  | {
      readonly role: "system" | "user" | "assistant";
      readonly content: string | readonly Part[];
      readonly native?: Native;
    }
  | {
      readonly role: "tool";
      readonly toolCallId: string;
      readonly content: string | readonly Part[];
      readonly isError?: boolean;
      readonly native?: Native;
    };

export type Part = TextPart | MediaPart | ReasoningPart | ToolCall;

interface PartMarks {
  /** Asks the provider to cache the prompt up to and including this part. */
  readonly cache?: true | { readonly ttlMs: number };
  /** Signatures and the like. They go back unchanged to the endpoint that issued them, and to no other. */
  readonly opaque?: { readonly issuer: string; readonly data: Readonly<Record<string, unknown>> };
  readonly native?: Native;
}

export interface TextPart extends PartMarks {
  readonly type: "text";
  readonly text: string;
}

export interface MediaPart extends PartMarks {
  readonly type: "image" | "file";
  /** An https or data URL; "" where `stored` names the file. */
  readonly url: string;
  readonly mediaType?: string;
  /** A file that was uploaded to a provider. Only the adapter with that name is asked. */
  readonly stored?: { readonly provider: string; readonly id: string };
  /** How closely the model looks at an image, such as "low" or "high", where the provider offers the choice. */
  readonly detail?: string;
}

export interface ReasoningPart extends PartMarks {
  readonly type: "reasoning";
  readonly text: string;
}

export interface ToolCall extends PartMarks {
  readonly type: "tool-call";
  readonly id: string;
  readonly name: string;
  /** JSON text; "{}" where there are none. */
  readonly arguments: string;
}

export type FinishReason = "stop" | "length" | "tool-calls" | "content-filter" | "refusal" | "other";

export interface Completion {
  /** The whole reply. To go on, send it back as `{ role: "assistant", content: parts }`. */
  readonly parts: readonly Part[];
  /** The text parts, joined. */
  readonly text: string;
  /** The tool-call parts. */
  readonly toolCalls: readonly ToolCall[];
  readonly finishReason: FinishReason;
  readonly model: string;
  readonly provider: string;
  /** Of the attempt that answered. */
  readonly usage?: Usage;
  /** Of the attempt that answered, in US dollars. Absent means unknown, not free. */
  readonly cost?: number;
  readonly cached?: boolean;
  /** A stand-in for a real answer: canned or stale. */
  readonly degraded?: boolean;
  /** The prompt whose `run` made this reply. */
  readonly prompt?: { readonly name: string; readonly version: string; readonly hash?: string };
  readonly id?: string;
  readonly rawFinishReason?: string;
  /** What only this provider gives: citations, log probabilities... */
  readonly providerData?: Readonly<Record<string, unknown>>;
  /** The answers after this first one, where a client asked for several. */
  readonly choices?: readonly Completion[];
  readonly native?: Native;
}

/** Totals as OpenTelemetry counts them, whatever the provider's habit. */
export interface Usage {
  readonly inputTokens: number;
  /** Part of `inputTokens`. */
  readonly cacheReadTokens?: number;
  /** Part of `inputTokens`. */
  readonly cacheWriteTokens?: number;
  /** The part of `cacheWriteTokens` that is kept for an hour, which costs more. */
  readonly cacheWrite1hTokens?: number;
  readonly outputTokens: number;
  /** Part of `outputTokens`. */
  readonly reasoningTokens?: number;
  /** The tier that served the call, such as "priority", "flex" or "fast". Absent for the standard one. */
  readonly serviceTier?: string;
  /** Web searches that the provider ran, each of which has a fee. */
  readonly webSearches?: number;
  /** Searches of stored files that the provider ran. */
  readonly fileSearches?: number;
  /** Where one call ran models several times, as for compaction or an advisor: each run. The totals include them all. */
  readonly iterations?: readonly (Usage & { readonly model?: string })[];
  /** US dollars, where the provider states what the call cost. It is unchecked: read the completion's `cost`. */
  readonly billedUsd?: number;
  /** Counted by us, because the provider did not say. */
  readonly estimated?: boolean;
}

export type StreamEvent =
  | { readonly type: "text"; readonly text: string }
  | { readonly type: "reasoning"; readonly text: string }
  /** A fragment of a call's arguments, for display. */
  | { readonly type: "tool-call-delta"; readonly id: string; readonly name: string; readonly arguments: string }
  /** The whole call, once. */
  | { readonly type: "tool-call"; readonly id: string; readonly name: string; readonly arguments: string }
  /** From `toolLoop`, with `resultEvents`: what a call gave, as the model will see it. */
  | {
      readonly type: "tool-result";
      readonly id: string;
      readonly name: string;
      readonly content: string | readonly Part[];
      readonly isError?: boolean;
    }
  /** Totals so far. */
  | { readonly type: "usage"; readonly usage: Usage }
  /** From `structured`: replaces the last one. */
  | { readonly type: "object"; readonly value: unknown }
  /** Only on a call that came in a provider's own format. */
  | NativeEvent
  /** A workflow begins another model call. */
  | { readonly type: "step" }
  /** Drop what has come since the last `step`. Only on restartable calls. */
  | { readonly type: "reset" };
