/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  ScatterController,
  Tooltip,
} from "chart.js";
import { configurationOf } from "./configuration.js";

Chart.register(BarController, LineController, ScatterController, BarElement, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, Legend, Tooltip);

function drawCharts(): void {
  const style = getComputedStyle(document.body);
  const variable = (name: string): string => style.getPropertyValue(name).trim();
  Chart.defaults.color = variable("--muted");
  Chart.defaults.borderColor = variable("--line");
  Chart.defaults.font.family = style.fontFamily;
  const palette = { ink: variable("--ink"), series: variable("--series").split(" ") };
  for (const canvas of document.querySelectorAll("canvas")) {
    Chart.getChart(canvas)?.destroy();
    if (canvas.dataset.chart) new Chart(canvas, configurationOf(JSON.parse(canvas.dataset.chart), palette));
  }
}

drawCharts();
// A canvas does not follow the style sheet.
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawCharts);
