import type { ChatEvent } from "../protocol.js";
import { type Child, h } from "./dom.js";

type EventOf<Type> = Extract<ChatEvent, { type: Type }>;

const placeholder = /([<[][A-Z][A-Z_]*_\w+[>\]])/;
const failureNames: Record<string, string> = {
  "rate-limit": "was rate limited",
  server: "was down",
  timeout: "stalled",
  network: "lost the connection",
};

/** The contents of "What the stack did", for the events so far. */
export function trace(question: string, events: ChatEvent[], isStopped: boolean): HTMLElement[] {
  // After a resume, the newest message is the stack's own request for the rest.
  const resumedAt = events.findIndex((event) => event.type === "resume");
  const attempt = (resumedAt < 0 ? events : events.slice(0, resumedAt)).findLast((event) => event.type === "attempt");
  const usage = events.find((event) => event.type === "usage");
  const steps = events.flatMap((event) => step(event, events, isStopped) ?? []);
  return [
    h("header", h("h2", "What the stack did"), verdict(events, usage, isStopped)),
    attempt && received(question, attempt),
    steps.length > 0 ? h("section", h("ol.timeline", ...steps)) : undefined,
    usage && figures(usage),
  ].filter((part) => part !== undefined);
}

function verdict(events: ChatEvent[], usage: EventOf<"usage"> | undefined, isStopped: boolean): HTMLElement {
  if (!usage) return isStopped ? h("span.badge.warn", "Stopped, not kept") : h("span.badge", "Working");
  if (usage.cached) return h("span.badge.good", "From the cache");
  const failures = events.filter((event) => event.type === "attempt-end" && event.outcome !== "ok").length;
  return h("span.badge.good", failures > 0 ? `Survived ${count(failures, "failure")}` : "Answered");
}

function received(question: string, attempt: EventOf<"attempt">): HTMLElement {
  // A capturing split puts the matches at the odd places. What the visitor typed was not put there by the stack.
  const parts = attempt.received
    .split(placeholder)
    .map((part, at): Child => (at % 2 === 1 && !question.includes(part) ? h("mark", part) : part));
  const earlier = attempt.messages > 1 && `, after ${count(attempt.messages - 1, "other message")}`;
  return h("section", h("h3", "The provider received", earlier), h("p.received", ...parts));
}

function step(event: ChatEvent, events: ChatEvent[], isStopped: boolean): HTMLElement | undefined {
  switch (event.type) {
    case "attempt": {
      const end = events.filter((other) => other.type === "attempt-end").find((it) => it.attempt === event.attempt);
      const model = h("b", event.model);
      if (!end) return row("li", [model, isStopped ? " was stopped" : " is being asked"]);
      if (end.outcome === "ok") return row("li.good", [model, " answered"], end.ms);
      return row("li.bad", [model, ` ${failureNames[end.outcome] ?? `failed (${end.outcome})`}`], end.ms);
    }
    case "retry":
      return row("li.warn", [h("b", "Retry"), " after a wait"], event.waitMs);
    case "fallback":
      return row("li.warn", [h("b", "Fallback"), ` to ${event.to}`]);
    case "reset":
      return row("li.warn", [h("b", "Reset"), " dropped the partial answer"]);
    case "resume":
      return row("li.warn", [
        h("b", "Resume"),
        ` kept ${count(event.characters, "character")}, and asked for the rest`,
      ]);
    case "cache-hit":
      return row("li.good", [h("b", "Cache hit"), ", so no provider was called"]);
    default:
      return undefined;
  }
}

function row(selector: string, words: Child[], ms?: number): HTMLElement {
  return h(selector, h("span", ...words), ms !== undefined && h("small", duration(ms)));
}

function figures({ firstTokenMs, inputTokens, outputTokens, cost }: EventOf<"usage">): HTMLElement {
  const values = {
    "First token": duration(firstTokenMs),
    "Tokens in": inputTokens.toLocaleString("en"),
    "Tokens out": outputTokens.toLocaleString("en"),
    Cost: cost === null ? "Unknown" : `$${cost.toLocaleString("en", { maximumSignificantDigits: 2 })}`,
  };
  return h("dl.figures", ...Object.entries(values).map(([name, value]) => h("div", h("dt", name), h("dd", value))));
}

function duration(ms: number): string {
  return ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}
