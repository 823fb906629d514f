import { LlmError, type Message, type Part } from "@llayer/core";
import { isRecord, partsOf, sourceOf, withSource } from "@llayer/core/kit";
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
  /** What `pii` has hidden, with each value's type. It outlasts the turns whose words gave the values away. */
  readonly hidden?: readonly (readonly [value: string, type: string])[];
}

const maxHiddenCharacters = 50_000;

function isMessage(value: unknown): boolean {
  if (!isRecord(value) || !["user", "assistant", "tool"].includes(String(value.role))) return false;
  return Array.isArray(value.content) && value.content.every(isRecord);
}

function isTurn(value: unknown): boolean {
  return (
    isRecord(value) && typeof value.id === "string" && Array.isArray(value.messages) && value.messages.every(isMessage)
  );
}

function isHiddenValue(entry: unknown): boolean {
  return Array.isArray(entry) && typeof entry[0] === "string" && typeof entry[1] === "string";
}

function isTranscript(value: unknown): value is Transcript {
  if (!isRecord(value) || value.version !== 1 || typeof value.life !== "string") return false;
  const hidden = value.hidden ?? [];
  if (!Array.isArray(hidden) || !hidden.every(isHiddenValue)) return false;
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

/** Adds the values that a turn hid. Past the limit, those that were first seen longest ago go. */
export function withHidden(transcript: Transcript, types: ReadonlyMap<string, string>): Transcript {
  if (types.size === 0) return transcript;
  let room = maxHiddenCharacters;
  const latestFirst = [...new Map([...(transcript.hidden ?? []), ...types])].reverse();
  const kept = latestFirst.filter(([value]) => {
    room -= value.length;
    return room >= 0;
  });
  return { ...transcript, hidden: kept.reverse() };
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
    else if (content.some((part) => part.type !== "reasoning"))
      paired.push(withSource({ ...message, content }, sourceOf(message)));
  });
  return paired;
}
