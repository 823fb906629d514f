import type { Conversation } from "../protocol.js";
import { getJson, request, streamAnswer } from "./api.js";
import { byId } from "./dom.js";
import { chosenFault } from "./faults.js";
import { load, save } from "./saved.js";
import { createTurn, scrollToEnd, type Turn } from "./turn.js";

const list = byId("turns", HTMLElement);
let saved = load();

/** Shows the turns that the server has kept. */
export async function restore(onRegenerate: (turn: Turn) => void): Promise<void> {
  if (!saved.sessionId) return;
  const { messages } = await getJson<Conversation>(`/api/chat/${saved.sessionId}`);
  const answerAt = messages.flatMap(({ role }, at) => (role === "assistant" ? [at] : []));
  for (const [index, at] of answerAt.entries()) {
    const turn = createTurn(messages[at - 1]?.text ?? "", onRegenerate);
    turn.answer = messages[at]?.text ?? "";
    // Either side may have dropped its oldest turns, so they are matched from the end.
    const kept = saved.traces.at(index - answerAt.length);
    if (kept?.answer === turn.answer) turn.events.push(...kept.events);
    turn.end("kept");
    list.append(turn.element);
  }
  scrollToEnd();
}

/** Streams an answer into `turn`, in the place of `replaced` if given. On a failure, the page is left as it was. */
export async function answer(turn: Turn, signal: AbortSignal, replaced?: Turn): Promise<void> {
  // The server never kept a stopped turn, so that one is simply asked again.
  const isRedo = replaced?.state === "kept";
  const path = isRedo ? `/api/chat/${saved.sessionId}/regenerate` : "/api/chat";
  const body = { fault: chosenFault(), ...(!isRedo && { sessionId: saved.sessionId, message: turn.question }) };
  replaced?.element.remove();
  list.append(turn.element);
  scrollToEnd();
  try {
    await streamAnswer(path, body, signal, (event) => {
      if (event.type === "session") saved.sessionId = event.sessionId;
      else turn.take(event);
    });
    if (isRedo) saved.traces.pop();
    saved.traces.push({ answer: turn.answer, events: turn.events });
    turn.end("kept");
  } catch (error) {
    turn.end("stopped");
    if (isRedo || !signal.aborted) turn.element.replaceWith(...(replaced ? [replaced.element] : []));
    if (!signal.aborted) throw error;
  } finally {
    save(saved);
  }
}

export async function forget(): Promise<void> {
  if (saved.sessionId) await request(`/api/chat/${saved.sessionId}`, { method: "DELETE" });
  saved = { traces: [] };
  save(saved);
  list.replaceChildren();
}
