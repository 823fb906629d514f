import type { NamedTotals, Overview } from "../../db/types.js";
import { api } from "../api.js";
import { timeChart } from "../charts.js";
import { h } from "../dom.js";
import { noCalls } from "../first-call.js";
import { compact, count, counted, dayMs, dollars, duration, nanoDollars, percent, stepLabel } from "../format.js";
import type { Page } from "../page.js";
import { card, empty, meter, shortList } from "../widgets.js";
import { budgetsCard, circuitsCard } from "./health.js";
import { keyNames } from "./keys.js";

export const overviewPage: Page = {
  title: "Overview",
  ranged: true,
  async load({ range }) {
    const [overview, nameOfKey, ...health] = await Promise.all([
      api("GET /overview", { query: range }),
      keyNames(),
      budgetsCard(),
      circuitsCard(),
    ]);
    if (overview.totals.calls === 0) return [noCalls(), h("div", "grid", ...health)];
    const byKey = overview.byKey.map((row) => ({ ...row, name: nameOfKey(row.name) }));
    return [
      tiles(overview),
      h("div", "grid", spendCard(overview), latencyCard(overview)),
      h(
        "div",
        "grid",
        ranking("model", overview.byModel, overview),
        ranking("feature", overview.byFeature, overview),
        ranking("key", byKey, overview),
      ),
      h("div", "grid", errorsCard(overview), ...health),
    ];
  },
};

function tiles({ totals, latency }: Overview): HTMLElement {
  const tile = (name: string, figure: string, detail: string): HTMLElement =>
    h("div", "card tile", h("dt", "", name), h("dd", "figure", figure), h("dd", "", h("small", "", detail)));
  const unbroken = (rank: "p50" | "p99"): string => `${rank} ${duration(latency?.[rank])}`.replaceAll(" ", "\u00a0");
  const spendDetail =
    totals.unpriced > 0
      ? `plus ${counted(totals.unpriced, "call")} of unknown cost`
      : `${nanoDollars(totals.costNanos / totals.calls)} a call`;
  return h(
    "dl",
    "tiles",
    tile("Spend", nanoDollars(totals.costNanos), spendDetail),
    tile("Calls", count(totals.calls), `${compact(totals.inputTokens + totals.outputTokens)} tokens`),
    tile("Latency, p95", duration(latency?.p95), `${unbroken("p50")} · ${unbroken("p99")}`),
    tile("Error rate", percent(totals.errors, totals.calls), counted(totals.errors, "failed call")),
    tile("Cache savings", nanoDollars(totals.savedNanos), `${percent(totals.cacheHits, totals.calls)} of calls hit`),
  );
}

function labelsOf({ series, stepMs, from, to }: Overview): string[] {
  return series.map(({ at }) => stepLabel(at, stepMs, to - from));
}

function spendCard(overview: Overview): HTMLElement {
  const { series, stepMs, totals } = overview;
  const step = stepMs >= dayMs ? "day, UTC" : stepMs > 60_000 ? "hour" : "minute";
  const chart = timeChart({
    type: "bar",
    description: `Spend for each ${step}: ${nanoDollars(totals.costNanos)} in all`,
    labels: labelsOf(overview),
    series: [
      { label: "Spent", color: "accent", data: series.map(({ costNanos }) => costNanos / 1e9) },
      { label: "Saved by the cache", color: "saved", data: series.map(({ savedNanos }) => savedNanos / 1e9) },
    ],
    format: dollars,
  });
  return card("Spend over time", `by ${step}`, chart);
}

function latencyCard(overview: Overview): HTMLElement {
  const { latency, firstToken, series } = overview;
  if (!latency) return card("Latency", "", empty("No call succeeded in this range."));
  const colors = { p50: "good", p95: "accent", p99: "warn" };
  const chart = timeChart({
    type: "line",
    description: `Latency of successful calls over time: ${duration(latency.p50)} at the median`,
    labels: labelsOf(overview),
    series: (["p50", "p95", "p99"] as const).map((label) => ({
      label,
      color: colors[label],
      data: series.map((step) => step.latency?.[label] ?? null),
    })),
    format: duration,
  });
  const aside = firstToken && `first token: p50 ${duration(firstToken.p50)} · p95 ${duration(firstToken.p95)}`;
  return card("Latency", aside ?? "", chart);
}

function ranking(dimension: string, rows: readonly NamedTotals[], { totals }: Overview): HTMLElement {
  const meters = rows.map(({ name, costNanos, calls, unpriced }) => {
    const cost = nanoDollars(unpriced === calls ? undefined : costNanos);
    const figure = [h("small", "", `${counted(calls, "call")} · `), cost];
    return meter(name || `(no ${dimension})`, figure, costNanos / totals.costNanos);
  });
  return card(`Spend by ${dimension}`, "", shortList(meters, "Nothing was spent."));
}

function errorsCard({ errors, totals }: Overview): HTMLElement {
  const meters = errors.map(({ kind, calls }) => meter(kind, [count(calls)], calls / totals.errors, "bad"));
  return card("Errors", "by kind", shortList(meters, "No call failed in this range."));
}
