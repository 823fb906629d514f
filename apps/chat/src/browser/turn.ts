import type { ChatEvent } from "../protocol.js";
import { byId, h } from "./dom.js";
import { markdown } from "./markdown.js";
import { trace } from "./trace.js";

export type TurnState = "streaming" | "kept" | "stopped";

/** A question, its answer, and what the stack did. */
export interface Turn {
  readonly element: HTMLElement;
  readonly question: string;
  /** All but the text. */
  readonly events: ChatEvent[];
  answer: string;
  state: TurnState;
  take(event: ChatEvent): void;
  end(state: TurnState): void;
}

const scroller = byId("scroller", HTMLElement);
/** Within this distance of the end, the page follows the answer. Further up, someone is reading. */
const followPx = 48;

export function createTurn(question: string, onRegenerate: (turn: Turn) => void): Turn {
  const answer = h("div.answer");
  const panel = h("aside.trace");
  const regenerate = h("button.regenerate", "Regenerate");
  const element = h("article.turn", h("div.exchange", h("p.question", question), answer, regenerate), panel);
  let frame: number | undefined;
  let isTraceStale = true;

  function paint(): void {
    if (frame !== undefined) cancelAnimationFrame(frame);
    frame = undefined;
    const isFollowing = scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < followPx;
    element.ariaBusy = String(turn.state === "streaming");
    answer.replaceChildren(markdown(turn.answer));
    if (isTraceStale) panel.replaceChildren(...trace(question, turn.events, turn.state === "stopped"));
    isTraceStale = false;
    panel.hidden = turn.state === "kept" && turn.events.length === 0;
    if (isFollowing) scrollToEnd();
  }

  const turn: Turn = {
    element,
    question,
    events: [],
    answer: "",
    state: "streaming",
    take(event) {
      if (event.type === "text") turn.answer += event.text;
      else {
        if (event.type === "reset") turn.answer = "";
        turn.events.push(event);
        isTraceStale = true;
      }
      frame ??= requestAnimationFrame(paint);
    },
    end(state) {
      turn.state = state;
      isTraceStale = true;
      paint();
    },
  };
  regenerate.addEventListener("click", () => onRegenerate(turn));
  paint();
  return turn;
}

export function scrollToEnd(): void {
  scroller.scrollTop = scroller.scrollHeight;
}
