import type { Call, ChatRequest, Complete, Completion, Note } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { openai } from "@llayer/providers-openai";
import type { Simulator } from "@llayer/testing";

export type Mode = "unstreamed" | "streamed" | "restartable";

interface Seen {
  completion?: Completion;
  error?: unknown;
  /** The text on the caller's screen, which `reset` clears. */
  shown: string;
  resets: number;
  notes: Note[];
}

export const adapters = {
  openai: ({ baseUrl }: Simulator): Complete => openai({ apiKey: "made-up-key", baseUrl }),
  anthropic: ({ baseUrl }: Simulator): Complete => anthropic({ apiKey: "made-up-key", baseUrl }),
};

export const asking = (content: string): ChatRequest => ({ messages: [{ role: "user", content }] });

/** Makes one call as an application would, and keeps all that it saw, even after the call has settled. */
export async function observe(complete: Complete, prompt: string, mode: Mode, call: Call = {}): Promise<Seen> {
  const seen: Seen = { shown: "", resets: 0, notes: [] };
  const onEvent: Call["onEvent"] = (event) => {
    if (event.type === "text") seen.shown += event.text;
    if (event.type === "reset") Object.assign(seen, { shown: "", resets: seen.resets + 1 });
    return call.onEvent?.(event);
  };
  try {
    seen.completion = await complete(asking(prompt), {
      ...call,
      onEvent: mode === "unstreamed" ? undefined : onEvent,
      restartable: mode === "restartable",
      onNote: (note) => void seen.notes.push(note),
    });
  } catch (error) {
    seen.error = error;
  }
  return seen;
}

/** Runs `count` jobs, `atOnce` of them at a time. */
export async function inParallel<T>(count: number, atOnce: number, job: (index: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  let started = 0;
  async function work(): Promise<void> {
    for (let index = started++; index < count; index = started++) results[index] = await job(index);
  }
  await Promise.all(Array.from({ length: atOnce }, work));
  return results;
}
