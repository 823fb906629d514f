/**
 * What the page and the server say to each other. Types only.
 *
 *   GET    /api/info                        → Info
 *   POST   /api/chat                        ChatBody → server-sent events
 *   POST   /api/chat/:sessionId/regenerate  RegenerateBody → server-sent events; replaces the last answer
 *   GET    /api/chat/:sessionId             → Conversation, which is empty for an unknown id
 *   DELETE /api/chat/:sessionId             → 204
 *
 * A POST needs `content-type: application/json`. What is refused before an answer begins (a bad body, a limit, a
 * guard) is a 4xx or 5xx with an `ErrorBody`. Each event is `event: <type>`, then `data: <the ChatEvent as JSON>`.
 */

export type Fault = "rate-limit" | "outage" | "stall" | "cut" | "drop";

export interface Info {
  /** No real model is called, prices are made up, and `fault` is accepted. */
  simulated: boolean;
  /** The first choice first. */
  models: string[];
  maxMessageLength: number;
}

export interface RegenerateBody {
  /** Breaks the first simulated provider, for this request only. */
  fault?: Fault;
}

export interface ChatBody extends RegenerateBody {
  /** 1 to 128 letters, digits, `-` or `_`. Whoever knows it can read the conversation. Default: a random UUID. */
  sessionId?: string;
  message: string;
}

/** Only finished turns are kept: a stopped or failed one is not. */
export interface Conversation {
  sessionId: string;
  messages: { role: "user" | "assistant"; text: string }[];
}

export interface Failure {
  /** An `LlmError` kind, such as `bad-request`, `blocked`, `throttled` or `budget`. */
  kind: string;
  message: string;
}

export interface ErrorBody {
  error: Failure;
}

/** `session` comes first, and `usage` or `error` last. */
export type ChatEvent =
  | { type: "session"; sessionId: string }
  | { type: "text"; text: string }
  /** Drop the text so far: the answer starts over. */
  | { type: "reset" }
  /** A provider is being asked. `received` is the newest message as it gets it, among `messages` in all. */
  | { type: "attempt"; attempt: number; model: string; received: string; messages: number }
  /** `outcome` is "ok" or an error's kind. */
  | { type: "attempt-end"; attempt: number; model: string; outcome: string; ms: number }
  /** The stream broke after this many characters, and the rest is being asked for. The text so far stays. */
  | { type: "resume"; characters: number }
  | { type: "retry"; waitMs: number }
  | { type: "fallback"; from: string; to: string }
  | { type: "cache-hit" }
  | {
      type: "usage";
      model: string;
      cached: boolean;
      inputTokens: number;
      outputTokens: number;
      /** US dollars for all attempts; null where the model has no known price. */
      cost: number | null;
      /** From the request to the first text of the answer that was kept. */
      firstTokenMs: number;
      totalMs: number;
    }
  | ({ type: "error" } & Failure);
