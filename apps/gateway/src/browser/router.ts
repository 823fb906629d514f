import { api } from "./api.js";
import { drawCharts } from "./charts.js";
import { button, messageOf } from "./controls.js";
import { type Child, fill, h } from "./dom.js";
import type { Page, PageContext } from "./page.js";
import { callsPage } from "./pages/calls.js";
import { keysPage } from "./pages/keys.js";
import { killSwitchBanner, killSwitchPage } from "./pages/kill-switch.js";
import { overviewPage } from "./pages/overview.js";
import { usersPage } from "./pages/users.js";
import { currentRange, rangePicker } from "./range.js";
import { brand, empty } from "./widgets.js";

const pages = new Map<string, Page>([
  ["#overview", overviewPage],
  ["#calls", callsPage],
  ["#keys", keysPage],
  ["#users", usersPage],
  ["#kill-switch", killSwitchPage],
]);

/** Shows the page that the address names, under the masthead. */
export function showPage(tools: readonly Child[]): void {
  const page = pages.get(location.hash) ?? overviewPage;
  const links = [...pages].map(([href, linked]) =>
    h("a", { href, "aria-current": linked === page ? "page" : undefined }, linked.title),
  );
  const content = h("div", "stack", empty("Loading…"));
  const context = (): PageContext => ({ range: currentRange(), refresh });
  let latestLoad = 0;

  async function refresh(): Promise<void> {
    const load = ++latestLoad;
    content.ariaBusy = "true";
    const children = await Promise.all([banner(), page.load(context())]).catch((error: unknown) => [
      h("div", { class: "notice bad spread", role: "alert" }, messageOf(error), button("Try again", refresh)),
    ]);
    // A slow answer must not replace that of a later choice.
    if (load !== latestLoad || !content.isConnected) return;
    content.ariaBusy = null;
    fill(content, ...children.flat());
    drawCharts();
  }

  const ranged = page.ranged ? [rangePicker(refresh), button("Refresh", refresh)] : [];
  const actions = h("div", "row", ...ranged, ...(page.actions?.(context) ?? []));
  fill(
    document.body,
    h("header", "masthead", h("div", "bar", brand(), h("nav", "", ...links), ...tools)),
    h("main", "stack", h("div", "spread page-head", h("h1", "", page.title), actions), content),
  );
  document.title = `${page.title} · llayer gateway`;
  if (location.hash) links.find((link) => link.ariaCurrent)?.focus();
  void refresh();
}

/** The switch may live in Redis, and the ledger stays readable while that is down. */
function banner(): Promise<Child> {
  return api("GET /kill-switch").then(killSwitchBanner, (error: unknown) =>
    h("p", "notice warn", `The kill switch cannot be read. ${messageOf(error)}`),
  );
}
