import { button, form } from "./controls.js";
import { type Child, h } from "./dom.js";

/** A modal dialog. Closing it removes it, and with it any secret that it showed. */
export function openDialog(title: string, contents: (close: () => void) => Child[]): void {
  const dialog = h("dialog", { class: "card", "aria-label": title });
  dialog.append(h("div", "stack", h("h2", "", title), ...contents(() => dialog.close())));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

export function inform(title: string, ...children: Child[]): void {
  openDialog(title, (close) => [...children, h("div", "row actions", button("Close", close))]);
}

/** Asks before an action that disrupts callers or cannot be undone. The focus starts on Cancel. */
export function confirmAction(title: string, consequence: string, submit: string, act: () => Promise<void>): void {
  openDialog(title, (close) => [
    form({ submit, dangerous: true, cancel: close, action: () => act().then(close) }, h("p", "muted", consequence)),
  ]);
}
