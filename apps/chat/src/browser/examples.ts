import type { Fault } from "../protocol.js";
import { byId, h } from "./dom.js";

interface Example {
  label: string;
  message: string;
  fault?: Fault;
}

const examples: Example[] = [
  { label: "Hide personal data", message: "Draft a note to billing@example.com about a late invoice." },
  { label: "Stream Markdown", message: "List three ways to make calls to a model more reliable." },
  { label: "Survive an outage", message: "What happens when a provider goes down?", fault: "outage" },
];

export function offerExamples(isSimulated: boolean, onPick: (example: Example) => void): void {
  for (const example of examples.filter(({ fault }) => isSimulated || !fault)) {
    const button = h("button.example", h("span.badge", example.label), example.message);
    button.addEventListener("click", () => onPick(example));
    byId("examples", HTMLElement).append(button);
  }
}
