import type { ChartConfiguration, ChartData } from "chart.js";
import type { ChartSection } from "../report/sections.js";
import { whiskers } from "./whiskers.js";

interface Palette {
  readonly ink: string;
  readonly series: readonly string[];
}

const manyPoints = 40;

function dataOf(section: ChartSection, palette: Palette): ChartData {
  const named = (label: string, index: number): { label: string; backgroundColor?: string; borderColor?: string } => {
    const colour = palette.series[index % palette.series.length] ?? palette.ink;
    return { label, backgroundColor: colour, borderColor: colour };
  };
  if (section.type === "bar") {
    return {
      labels: [...section.labels],
      datasets: section.series.map(({ name, values }, index) => ({
        ...named(name, index),
        data: [...values],
        borderRadius: 4,
        maxBarThickness: 56,
      })),
    };
  }
  const radius = section.type === "scatter" ? 6 : 3;
  return {
    datasets: section.series.map(({ name, points }, index) => ({
      ...named(name, index),
      data: [...points],
      borderWidth: 2,
      clip: false,
      pointRadius: points.length > manyPoints ? radius / 3 : radius,
    })),
  };
}

export function configurationOf(section: ChartSection, palette: Palette): ChartConfiguration {
  const title = (text = ""): { display: boolean; text: string } => ({ display: text !== "", text });
  const isBar = section.type === "bar";
  return {
    type: section.type,
    data: dataOf(section, palette),
    plugins: isBar ? [whiskers(section.series, palette.ink)] : [],
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "nearest", intersect: false },
      plugins: {
        legend: { display: !isBar || section.series.length > 1, position: "bottom", labels: { boxWidth: 12 } },
      },
      scales: {
        x: isBar
          ? { type: "category", title: title(section.xLabel), grid: { display: false } }
          : { type: "linear", title: title(section.xLabel), beginAtZero: section.type === "scatter" },
        y: { beginAtZero: true, title: title(section.yLabel), ...(section.yMax ? { max: section.yMax } : {}) },
      },
    },
  };
}
