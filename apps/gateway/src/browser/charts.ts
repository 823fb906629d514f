import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from "chart.js";
import { h } from "./dom.js";

Chart.register(
  BarController,
  BarElement,
  CategoryScale,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
);

interface TimeChart {
  readonly type: "bar" | "line";
  /** For those who cannot see it. */
  readonly description: string;
  readonly labels: string[];
  /** `color` names a variable of the style sheet. Bars are stacked. */
  readonly series: readonly { label: string; color: string; data: (number | null)[] }[];
  readonly format: (value: number) => string;
}

const wanted = new WeakMap<HTMLCanvasElement, TimeChart>();

/** A place for a chart, which `drawCharts` fills once it is in the page and has a size. */
export function timeChart(chart: TimeChart): HTMLElement {
  const canvas = h("canvas", { role: "img", "aria-label": chart.description });
  wanted.set(canvas, chart);
  return h("div", "chart", canvas);
}

/** Draws the page's charts in the current theme, and frees those that have left the page. */
export function drawCharts(): void {
  for (const chart of Object.values(Chart.instances)) chart.destroy();
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  Chart.defaults.font.size = 11;
  for (const canvas of document.querySelectorAll("canvas")) {
    const chart = wanted.get(canvas);
    if (chart) new Chart(canvas, configure(chart));
  }
}

/** A canvas cannot read `light-dark()`, so an element resolves it. */
function themeColor(name: string): string {
  const probe = document.body.appendChild(h("span"));
  probe.style.color = `var(--${name})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

function configure({ type, labels, series, format }: TimeChart): ChartConfiguration<"bar" | "line"> {
  const stacked = type === "bar";
  const color = themeColor("muted");
  const datasets = series.map(({ label, data, color: name }) => ({
    label,
    data,
    backgroundColor: themeColor(name),
    borderColor: themeColor(name),
    maxBarThickness: 28,
    // A value between two gaps has no line to show it.
    pointRadius: data.map((_, index) => ((data[index - 1] ?? data[index + 1] ?? null) === null ? 2.5 : 0)),
  }));
  return {
    type,
    data: { labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      elements: { bar: { borderRadius: 2 }, line: { borderWidth: 1.75, cubicInterpolationMode: "monotone" } },
      scales: {
        x: {
          stacked,
          grid: { display: false },
          border: { display: false },
          ticks: { color, maxRotation: 0, autoSkipPadding: 28, maxTicksLimit: 8 },
        },
        y: {
          stacked,
          beginAtZero: true,
          grid: { color: themeColor("line"), drawTicks: false },
          border: { display: false },
          ticks: { color, padding: 8, maxTicksLimit: 5, callback: (value) => format(Number(value)) },
        },
      },
      plugins: {
        legend: { align: "end", position: "bottom", labels: { color, usePointStyle: true, boxWidth: 7, boxHeight: 7 } },
        tooltip: {
          padding: 10,
          boxPadding: 4,
          filter: ({ raw }) => raw !== null,
          callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${format(Number(raw))}` },
        },
      },
    },
  };
}
