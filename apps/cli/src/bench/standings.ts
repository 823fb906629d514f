import type { ScoreSummary } from "@llayer/evals";
import { dollars, interval, milliseconds, percent } from "../eval/figures.js";
import type { NamedRun } from "../eval/trial.js";
import type { Section, TableSection, Tile } from "../report/sections.js";

/** In --json, a figure that is unknown is null, never 0. */
interface Standing {
  readonly model: string;
  readonly quality: Partial<ScoreSummary>;
  readonly failed: number;
  readonly p50Ms: number | null;
  readonly p95Ms: number | null;
  /** Dollars for all the cases, without what scoring cost. */
  readonly cost: number | null;
  /** `cost` over the quality out of 100. Null too where the quality is 0. */
  readonly costPerPoint: number | null;
}

export function standingOf({ model, scores, failed, latency, cost }: NamedRun, scorer: string): Standing {
  const quality: Standing["quality"] = scores[scorer] ?? {};
  return {
    model,
    quality,
    failed,
    p50Ms: latency?.p50Ms ?? null,
    p95Ms: latency?.p95Ms ?? null,
    cost: cost ?? null,
    costPerPoint: cost !== undefined && quality.mean ? cost / (quality.mean * 100) : null,
  };
}

export function standingsTable(standings: readonly Standing[], scorer: string): TableSection {
  return {
    type: "table",
    title: "Side by side",
    note: `Quality is the mean of ${scorer}. Cost is for all the cases; a point is 1% of quality.`,
    columns: ["Model", "Quality", "95% interval", "Failed", "p50", "p95", "Cost", "Cost a point"],
    rows: standings.map(({ model, quality, failed, p50Ms, p95Ms, cost, costPerPoint }) => [
      model,
      percent(quality.mean),
      interval(quality),
      failed,
      milliseconds(p50Ms ?? undefined),
      milliseconds(p95Ms ?? undefined),
      dollars(cost ?? undefined),
      cost !== null && costPerPoint === null ? "-" : dollars(costPerPoint ?? undefined),
    ]),
  };
}

export function qualityTiles(standings: readonly Standing[]): Section {
  const tile = ({ model, quality, cost }: Standing): Tile => ({
    label: model,
    value: percent(quality.mean),
    detail: `${interval(quality)}; cost ${dollars(cost ?? undefined)}`,
  });
  return { type: "tiles", tiles: standings.map(tile) };
}

/** Nothing, where no model's cost is known. */
export function valueChart(standings: readonly Standing[]): Section[] {
  const series = standings.flatMap(({ model, cost, quality: { mean } }) =>
    cost === null || mean === undefined ? [] : [{ name: model, points: [{ x: cost, y: mean * 100 }] }],
  );
  if (series.length === 0) return [];
  const leftOut = series.length < standings.length ? " Models with an unknown cost or quality are left out." : "";
  const axes = { xLabel: "Dollars for all the cases", yLabel: "Quality (%)", yMax: 100 };
  return [{ type: "scatter", title: "Quality for cost", note: `Top left is best.${leftOut}`, ...axes, series }];
}
