import type { Fault } from "../protocol.js";
import { byId } from "./dom.js";

const group = byId("faults", HTMLFieldSetElement);
const switches = [...group.querySelectorAll("button")];

export function offerFaults(): void {
  group.hidden = false;
  for (const it of switches) it.addEventListener("click", () => setFault(it.ariaChecked === "true" ? "" : it.value));
}

/** One fault at a time: any other name turns them all off. */
export function setFault(name: string): void {
  for (const it of switches) it.ariaChecked = String(it.value === name);
}

export function chosenFault(): Fault | undefined {
  // index.html gives each switch a fault's name as its value.
  return switches.find((it) => it.ariaChecked === "true")?.value as Fault | undefined;
}
