import type { CallSummary } from "../../db/types.js";
import { api, download } from "../api.js";
import { button } from "../controls.js";
import { fill, h } from "../dom.js";
import { noCalls } from "../first-call.js";
import { count, duration, instant, nanoDollars } from "../format.js";
import type { Page } from "../page.js";
import { type Column, card, clipped, table } from "../widgets.js";
import { outcomeBadge, showCall } from "./call-detail.js";
import { keyNames } from "./keys.js";

export const callsPage: Page = {
  title: "Calls",
  ranged: true,
  actions: (context) => [button("Download CSV", () => download("calls.csv", "GET /export/calls.csv", context().range))],
  async load({ range }) {
    const [first, nameOfKey] = await Promise.all([api("GET /calls", { query: range }), keyNames()]);
    if (first.calls.length === 0) return [noCalls()];
    const columns = columnsOf(nameOfKey);
    const list = h("div", "", table(columns, first.calls));
    let { calls, next } = first;
    const older = button("Show older calls", async () => {
      const page = await api("GET /calls", { query: { ...range, cursor: next } });
      calls = [...calls, ...page.calls];
      next = page.next;
      fill(list, table(columns, calls));
      if (next === undefined) older.remove();
    });
    return [card("Recent calls", "Choose a time to see its timeline", list, next !== undefined && older)];
  },
};

function columnsOf(nameOfKey: (id: string) => string): Column<CallSummary>[] {
  return [
    { title: "Time", cell: (call) => button(instant(call.at), () => showCall(call.id, nameOfKey), "link") },
    { title: "Outcome", cell: outcomeBadge },
    { title: "Model", cell: (call) => clipped(call.model) },
    { title: "Feature", cell: (call) => clipped(call.feature) },
    { title: "Key", cell: (call) => clipped(nameOfKey(call.keyId)) },
    { title: "User", cell: (call) => clipped(call.user) },
    { title: "Tokens in", class: "number", cell: (call) => count(call.inputTokens) },
    { title: "Tokens out", class: "number", cell: (call) => count(call.outputTokens) },
    { title: "Latency", class: "number", cell: (call) => duration(call.latencyMs) },
    { title: "Cost", class: "number", cell: (call) => nanoDollars(call.costNanos) },
  ];
}
