import { type Child, h } from "./dom.js";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function toast(error: unknown): void {
  const notice = h("p", { class: "notice bad toast", role: "alert" }, messageOf(error));
  (document.querySelector("dialog[open]") ?? document.body).append(notice);
  setTimeout(() => notice.remove(), 8_000);
}

/** Runs one action at a time. Disabling the control instead would take the keyboard's focus from it. */
async function whileBusy(
  control: HTMLElement,
  action: () => unknown,
  onError: (error: unknown) => void,
): Promise<void> {
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  try {
    await action();
  } catch (error) {
    onError(error);
  } finally {
    control.ariaBusy = null;
  }
}

export function button(label: string, action: () => unknown, style = ""): HTMLButtonElement {
  const element = h("button", { type: "button", class: style }, label);
  element.addEventListener("click", () => whileBusy(element, action, toast));
  return element;
}

interface FormOptions {
  readonly submit: string;
  readonly dangerous?: boolean;
  readonly cancel?: () => void;
  readonly action: () => unknown;
}

/** A form that shows why its action failed, and keeps what was typed. */
export function form({ submit, dangerous, cancel, action }: FormOptions, ...children: Child[]): HTMLFormElement {
  const problem = h("p", { class: "notice bad", role: "alert" });
  const send = h("button", { type: "submit", class: dangerous ? "primary bad" : "primary" }, submit);
  const actions = h("div", "row actions", cancel && button("Cancel", cancel), send);
  const element = h("form", "stack", ...children, problem, actions);
  element.addEventListener("submit", (event) => {
    event.preventDefault();
    problem.textContent = "";
    void whileBusy(send, action, (error) => problem.replaceChildren(messageOf(error)));
  });
  return element;
}

let lastFieldId = 0;

export function field(label: string, input: HTMLInputElement, hint = "", beside?: HTMLElement): HTMLElement {
  input.id = `field-${++lastFieldId}`;
  const hintId = `${input.id}-hint`;
  if (hint) input.setAttribute("aria-describedby", hintId);
  return h(
    "div",
    "stack tight",
    h("label", { for: input.id }, label),
    beside ? h("div", "pair", input, beside) : input,
    hint !== "" && h("small", { id: hintId }, hint),
  );
}
