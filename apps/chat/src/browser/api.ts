import { createParser } from "eventsource-parser";
import type { ChatBody, ChatEvent, ErrorBody, RegenerateBody } from "../protocol.js";

// The casts below are of our own server's answers, whose shapes protocol.ts fixes.

export async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(path, init).catch((cause: unknown) => {
    throw new Error("The server cannot be reached. Check that it is running, then try again.", { cause });
  });
  if (response.ok) return response;
  const body = (await response.json().catch(() => undefined)) as Partial<ErrorBody> | undefined;
  throw new Error(body?.error?.message ?? `The server answered with status ${response.status}.`);
}

export async function getJson<T>(path: string): Promise<T> {
  return (await (await request(path)).json()) as T;
}

/** Resolves once the answer is whole, and rejects if it is refused, fails, is cut off or is aborted. */
export async function streamAnswer(
  path: string,
  body: ChatBody | RegenerateBody,
  signal: AbortSignal,
  onEvent: (event: ChatEvent) => void,
): Promise<void> {
  const headers = { "content-type": "application/json" };
  const response = await request(path, { method: "POST", headers, body: JSON.stringify(body), signal });
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let last: ChatEvent | undefined;
  const parser = createParser({
    onEvent({ data }) {
      last = JSON.parse(data) as ChatEvent;
      onEvent(last);
    },
  });
  // A failed read ends the loop like a closed stream: the last event says whether the answer is whole.
  for (;;) {
    const chunk = await reader?.read().catch(() => undefined);
    if (!chunk || chunk.done) break;
    parser.feed(chunk.value);
  }
  if (last?.type === "error") throw new Error(last.message);
  if (last?.type !== "usage") throw new Error("The connection was lost before the answer ended. Try again.");
}
