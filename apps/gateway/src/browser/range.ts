import type { TimeRange } from "../db/types.js";
import { button } from "./controls.js";
import { h } from "./dom.js";
import { dayMs } from "./format.js";

const spans = { "1h": dayMs / 24, "24h": dayMs, "7d": 7 * dayMs, "30d": 30 * dayMs, "90d": 90 * dayMs };
let chosenMs = dayMs;

export function currentRange(): TimeRange {
  // A range excludes its end, and the gateway's clock may be a little ahead of the browser's.
  const to = Math.ceil((Date.now() + 1) / 60_000) * 60_000;
  return { from: to - chosenMs, to };
}

export function rangePicker(onChange: () => void): HTMLElement {
  const picker = h("fieldset", { class: "segments", "aria-label": "Time range" });
  for (const [label, spanMs] of Object.entries(spans)) {
    const choice = button(label, () => {
      chosenMs = spanMs;
      for (const other of picker.children) other.ariaPressed = String(other === choice);
      onChange();
    });
    choice.ariaPressed = String(spanMs === chosenMs);
    picker.append(choice);
  }
  return picker;
}
