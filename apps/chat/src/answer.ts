import type { Call, Complete, Message, Note } from "@llayer/core";
import { failureOf, failureResponse } from "./failure.js";
import { textOf } from "./message-text.js";
import type { ChatEvent } from "./protocol.js";

const system: Message = { role: "system", content: "You are a friendly assistant. Answer briefly, in Markdown." };

const streamHeaders = {
  "content-type": "text/event-stream; charset=utf-8",
  "cache-control": "no-cache, no-store, no-transform",
  "x-accel-buffering": "no",
};

/** Answers in server-sent events. Headers wait for the first one, so that a refusal can have its own status. */
export function answer(complete: Complete, sessionId: string, messages: Message[], call: Call): Promise<Response> {
  return new Promise((respond) => {
    const { readable, writable } = new TransformStream<string, Uint8Array>({
      transform: (text, output) => output.enqueue(Buffer.from(text)),
    });
    const writer = writable.getWriter();
    // A write fails only when the visitor has left, and then `call.signal` ends the call.
    const ignore = (): void => {};
    const write = (event: ChatEvent): void =>
      void writer.write(`event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).catch(ignore);
    let hasBegun = false;
    function send(event: ChatEvent): void {
      if (!hasBegun) {
        hasBegun = true;
        respond(new Response(readable, { headers: streamHeaders }));
        write({ type: "session", sessionId });
      }
      write(event);
    }
    relay(complete, [system, ...messages], call, send)
      .catch((error) => {
        if (call.signal?.aborted) respond(new Response(null, { status: 499 }));
        else if (hasBegun) send({ type: "error", ...failureOf(error) });
        else respond(failureResponse(error));
      })
      .finally(() => writer.close().catch(ignore));
  });
}

/** Makes the call, and tells its text and what each layer did. */
async function relay(complete: Complete, messages: Message[], call: Call, send: (event: ChatEvent) => void) {
  const startedAt = performance.now();
  const elapsedMs = (): number => Math.round(performance.now() - startedAt);
  let firstTokenMs: number | undefined;
  let attempt = 0;
  let cost: number | null = 0;

  function onNote(note: Note): void {
    const model = String(note.model);
    if (note.type === "attempt") {
      const received = textOf(note.newest as Message); // as `reportAttempts` sent it
      send({ type: "attempt", attempt: ++attempt, model, received, messages: Number(note.messages) });
    } else if (note.type === "attempt-end") {
      send({ type: "attempt-end", attempt, model, outcome: String(note.outcome), ms: Number(note.ms) });
    } else if (note.type === "retry") send({ type: "retry", waitMs: Math.round(Number(note.waitMs)) });
    else if (note.type === "resumed") send({ type: "resume", characters: Number(note.characters) });
    else if (note.type === "fallback") send({ type: "fallback", from: String(note.from), to: String(note.to) });
    else if (note.type === "hit" || note.type === "joined") send({ type: "cache-hit" });
    else if (note.type === "cost") cost = cost !== null && typeof note.usd === "number" ? cost + note.usd : null;
  }

  const { model, cached, usage } = await complete(
    { messages },
    {
      ...call,
      restartable: true, // the page understands `reset`, so a stream that is not resumed can start over
      onNote,
      onEvent(event) {
        if (event.type === "text") {
          firstTokenMs ??= elapsedMs();
          send({ type: "text", text: event.text });
        } else if (event.type === "reset") {
          firstTokenMs = undefined;
          send({ type: "reset" });
        }
      },
    },
  );
  const totalMs = elapsedMs();
  const { inputTokens = 0, outputTokens = 0 } = usage ?? {};
  firstTokenMs ??= totalMs;
  send({ type: "usage", model, cached: cached ?? false, inputTokens, outputTokens, cost, firstTokenMs, totalMs });
}
