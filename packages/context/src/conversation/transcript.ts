import { LlmError, type Message, type Part } from "@llayer/core";
import { isRecord, partsOf } from "@llayer/core/kit";
import { summaryMessage } from "../summary.js";

/** What a user said and all that answered it, tool calls and results included. */
export interface Turn {
  readonly id: string;
  readonly messages: readonly Message[];
}

/** The stored format. */
export interface Transcript {
  readonly version: 1;
  /** New each time the conversation begins, so that a turn can tell that the one it read was forgotten. */
  readonly life: string;
  readonly summary?: string;
  readonly turns: readonly Turn[];
}

function isMessage(value: unknown): boolean {
  if (!isRecord(value) || !["user", "assistant", "tool"].includes(String(value.role))) return false;
  return Array.isArray(value.content) && value.content.every(isRecord);
}

function isTurn(value: unknown): boolean {
  return (
    isRecord(value) && typeof value.id === "string" && Array.isArray(value.messages) && value.messages.every(isMessage)
  );
}

function isTranscript(value: unknown): value is Transcript {
  if (!isRecord(value) || value.version !== 1 || typeof value.life !== "string") return false;
  return typeof (value.summary ?? "") === "string" && Array.isArray(value.turns) && value.turns.every(isTurn);
}

export function parseTranscript(data: string): Transcript {
  try {
    const value: unknown = JSON.parse(data);
    if (isTranscript(value)) return value;
  } catch {
    // The parser's own message would quote the history.
  }
  throw new LlmError(
    "unknown",
    "conversation: the stored history is damaged, or is not in format version 1. It was left as it is. Upgrade @llayer/context, or forget the conversation.",
    { code: "unreadable-history", retryable: false },
  );
}

/** As parts, without system prompts, and without cache breakpoints, which would pile up past the provider's limit. */
export function toStored(messages: readonly Message[]): Message[] {
  const unmarked = ({ cache: _breakpoint, ...part }: Part): Part => part;
  return messages
    .filter(({ role }) => role !== "system")
    .map((message) => ({ ...message, content: partsOf(message.content).map(unmarked) }));
}

export function messagesOf({ summary, turns }: Pick<Transcript, "summary" | "turns">): Message[] {
  return [...(summary ? [summaryMessage(summary)] : []), ...turns.flatMap((turn) => turn.messages)];
}

function callIds(message: Message | undefined): string[] {
  return partsOf(message?.content ?? []).flatMap((part) => (part.type === "tool-call" ? [part.id] : []));
}

/** The latest turn that ends in a tool call which these messages begin by answering. */
export function turnAnswered(turns: readonly Turn[], [first]: readonly Message[]): Turn | undefined {
  if (first?.role !== "tool") return undefined;
  return turns.filter((turn) => callIds(turn.messages.at(-1)).includes(first.toolCallId)).at(-1);
}

/** Leaves out tool calls that were never answered, and results with no call: providers refuse both. */
export function withPairedTools(messages: readonly Message[]): Message[] {
  const paired: Message[] = [];
  let awaited = new Set<string>();
  messages.forEach((message, at) => {
    if (message.role === "tool") {
      if (awaited.delete(message.toolCallId)) paired.push(message);
      return;
    }
    const answered = new Set<string>();
    for (let after = at + 1, result = messages[after]; result?.role === "tool"; result = messages[++after]) {
      answered.add(result.toolCallId);
    }
    awaited = new Set(callIds(message));
    const content = partsOf(message.content).filter((part) => part.type !== "tool-call" || answered.has(part.id));
    if (awaited.size === 0) paired.push(message);
    else if (content.some((part) => part.type !== "reasoning")) paired.push({ ...message, content });
  });
  return paired;
}
