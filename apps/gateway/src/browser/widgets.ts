import { type Child, h } from "./dom.js";
import { unknown } from "./format.js";

type Tone = "good" | "warn" | "bad" | "";

export function brand(): HTMLElement {
  const icon = h("img", { src: "/admin/assets/icon.svg", alt: "", width: "24", height: "24" });
  return h("div", "brand", icon, "llayer", h("span", "", "gateway"));
}

export function card(title: string, aside: string, ...children: Child[]): HTMLElement {
  const head = h("div", "spread", h("h2", "", title), h("small", "", aside));
  return h("section", { class: "card stack", "aria-label": title }, head, ...children);
}

export function badge(text: string, tone: Tone = ""): HTMLElement {
  return h("span", `badge ${tone}`, text);
}

export function empty(text: string): HTMLElement {
  return h("p", "empty", text);
}

/** A name of any length, on one line. */
export function clipped(text: string | undefined): HTMLElement {
  return text ? h("bdi", { class: "clip", title: text }, text) : h("span", "muted", unknown);
}

/** A name and a figure above a bar that is filled to `share`, from 0 to 1. */
export function meter(name: string, figure: Child[], share: number, tone: Tone = ""): HTMLElement {
  const filled = Math.min(100, Math.max(0, share * 100 || 0));
  const bar = h("div");
  bar.style.width = `${filled}%`;
  return h(
    "div",
    "stack tight",
    h("div", "spread", clipped(name), h("span", "number", ...figure)),
    h("div", { class: `meter ${tone}`, role: "meter", "aria-label": name, "aria-valuenow": filled.toFixed() }, bar),
  );
}

/** A ranking's first few rows, and the rest on request. */
export function shortList(rows: readonly HTMLElement[], whenEmpty: string): HTMLElement {
  if (rows.length === 0) return empty(whenEmpty);
  const shown = 5;
  const rest = rows.slice(shown);
  const more = h("details", "", h("summary", "", `${rest.length} more`), h("div", "stack", ...rest));
  return h("div", "stack", ...rows.slice(0, shown), rest.length > 0 && more);
}

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => Child;
  readonly class?: "number";
}

export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): HTMLElement {
  const head = h("tr", "", ...columns.map((column) => h("th", { class: column.class, scope: "col" }, column.title)));
  const body = rows.map((row) => h("tr", "", ...columns.map((column) => h("td", column.class, column.cell(row)))));
  return h("div", "scroll", h("table", "", h("thead", "", head), h("tbody", "", ...body)));
}
