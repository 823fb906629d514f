import type { ChatEvent } from "../protocol.js";

/** What this tab keeps over a reload. The server holds the conversation, but not what the stack did for it. */
interface Saved {
  sessionId?: string;
  /** Oldest first. */
  traces: { answer: string; events: ChatEvent[] }[];
}

const key = "llayer-chat:v1";
const maxTraces = 50;

export function load(): Saved {
  try {
    // Only `save` writes under this key, which names the format's version.
    return { traces: [], ...(JSON.parse(sessionStorage.getItem(key) ?? "{}") as Partial<Saved>) };
  } catch {
    return { traces: [] };
  }
}

export function save({ sessionId, traces }: Saved): void {
  try {
    sessionStorage.setItem(key, JSON.stringify({ sessionId, traces: traces.slice(-maxTraces) }));
  } catch {
    // Storage is full or turned off. The chat works all the same, until a reload.
  }
}
