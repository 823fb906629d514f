import type { ChatRequest, Complete, Note, StreamEvent } from "@llayer/core";
import type { OpenAIOptions } from "../src/index.js";

export type Make = (options: OpenAIOptions) => Complete;

export const apiKey = "made-up-key-0123456789";
export const question: ChatRequest = { model: "gpt-4o", messages: [{ role: "user", content: "Hi" }] };

export const whole = (message: object, finish_reason: string | null = "stop", rest: object = {}): string =>
  JSON.stringify({ id: "c1", model: "m", choices: [{ index: 0, message, finish_reason }], ...rest });
export const chunk = (delta: object, finish_reason: string | null = null, rest: object = {}): string =>
  `data: ${JSON.stringify({ id: "c1", model: "m", choices: [{ index: 0, delta, finish_reason }], ...rest })}\n\n`;
export const done = "data: [DONE]\n\n";

/** Makes one call against a canned reply, streamed if the reply is, and gives all that both sides saw. */
export async function exchange(make: Make, request: Partial<ChatRequest> = {}, reply = whole({ content: "Hello" })) {
  const sent = { url: "", headers: new Headers(), body: "" };
  const notes: Note[] = [];
  const events: StreamEvent[] = [];
  const fetch = async (url: string, init: RequestInit): Promise<Response> => {
    Object.assign(sent, { url, headers: new Headers(init.headers), body: init.body });
    return new Response(reply);
  };
  const onEvent = reply.startsWith("data:") ? (event: StreamEvent) => void events.push(event) : undefined;
  const result = await make({ apiKey, fetch })(
    { ...question, ...request },
    { onEvent, onNote: (note) => notes.push(note) },
  );
  return { ...sent, body: JSON.parse(sent.body), changed: notes.map((note) => note.setting), events, result };
}
