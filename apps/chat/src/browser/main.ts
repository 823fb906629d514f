import type { Info } from "../protocol.js";
import { getJson } from "./api.js";
import { answer, forget, restore } from "./conversation.js";
import { byId, h } from "./dom.js";
import { offerExamples } from "./examples.js";
import { offerFaults, setFault } from "./faults.js";
import { createTurn, type Turn } from "./turn.js";

const form = byId("form", HTMLFormElement);
const input = byId("message", HTMLTextAreaElement);
const sendButton = byId("send", HTMLButtonElement);
const stopButton = byId("stop", HTMLButtonElement);
const errorLine = byId("error", HTMLElement);
const statusLine = byId("status", HTMLElement);

/** The page does one thing at a time, so that turns cannot cross. */
let running: { controller: AbortController; done: Promise<void> } | undefined;

function run(task: (signal: AbortSignal) => Promise<void>): void {
  if (running) return;
  const controller = new AbortController();
  errorLine.textContent = "";
  focusInput();
  const done = task(controller.signal)
    .catch((error: unknown) => {
      errorLine.textContent = error instanceof Error ? error.message : String(error);
    })
    .finally(() => {
      running = undefined;
    });
  running = { controller, done };
}

/** On a touch screen, focus would raise the keyboard over the answer. */
function focusInput(): void {
  if (!matchMedia("(pointer: coarse)").matches) input.focus();
}

async function ask(question: string, signal: AbortSignal, replaced?: Turn): Promise<void> {
  const turn = createTurn(question, regenerate);
  showStop(true);
  statusLine.textContent = "";
  await answer(turn, signal, replaced).finally(() => showStop(false));
  // biome-ignore lint/performance/useDomNodeTextContent: textContent would run list items and cells together
  const words = turn.element.querySelector<HTMLElement>(".answer")?.innerText ?? "";
  // A screen reader hears the answer once, whole.
  statusLine.textContent = turn.state === "kept" ? words : "Stopped.";
}

function showStop(isShown: boolean): void {
  if (document.activeElement === stopButton) focusInput();
  stopButton.hidden = !isShown;
  sendButton.hidden = isShown;
}

function send(question: string): void {
  run((signal) => {
    if (input.value === question) input.value = "";
    return ask(question, signal).catch((error: unknown) => {
      input.value = [question, input.value].filter(Boolean).join("\n");
      throw error;
    });
  });
}

function regenerate(turn: Turn): void {
  run((signal) => ask(turn.question, signal, turn));
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (input.value.trim()) send(input.value);
});
input.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  form.requestSubmit();
});
stopButton.addEventListener("click", () => running?.controller.abort());
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !event.isComposing) running?.controller.abort();
});
byId("new-chat", HTMLButtonElement).addEventListener("click", async () => {
  running?.controller.abort();
  await running?.done;
  statusLine.textContent = "";
  setFault("");
  run(forget);
});

run(async () => {
  const { simulated, models } = await getJson<Info>("/api/info");
  await restore(regenerate).finally(() => {
    const mode = simulated ? ["Simulator", h("span", ": no real model is called")] : [models.join(" → ")];
    byId("mode", HTMLElement).append(...mode);
    if (simulated) offerFaults();
    offerExamples(simulated, ({ message, fault }) => {
      if (fault) setFault(fault);
      send(message);
    });
  });
});
