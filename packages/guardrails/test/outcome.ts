import type { Call, ChatRequest, Complete, Completion, Note, StreamEvent } from "@llayer/core";

interface Outcome {
  readonly result?: Completion;
  readonly error?: unknown;
  readonly events: StreamEvent[];
  readonly text: string;
  /** The notes of the guardrails layer alone. */
  readonly notes: Note[];
}

export function ask(content: string): ChatRequest {
  return { messages: [{ role: "user", content }] };
}

/** All that a caller sees of one call, which streams unless `call` says otherwise. */
export async function outcome(complete: Complete, call: Call = {}, request = ask("Hello?")): Promise<Outcome> {
  const events: StreamEvent[] = [];
  const notes: Note[] = [];
  const ending = await complete(request, {
    onEvent: (event) => void events.push(event),
    onNote: (note) => void (note.layer === "guardrails" && notes.push(note)),
    ...call,
  }).then(
    (result) => ({ result }),
    (error: unknown) => ({ error }),
  );
  return { ...ending, events, notes, text: events.map((event) => (event.type === "text" ? event.text : "")).join("") };
}
