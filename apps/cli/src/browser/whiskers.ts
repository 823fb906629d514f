import type { Plugin } from "chart.js";
import type { BarSeries } from "../report/sections.js";

const capPixels = 6;

/** Draws each bar's interval, which chart.js has no element for. */
export function whiskers(series: readonly BarSeries[], colour: string): Plugin {
  return {
    id: "whiskers",
    afterDatasetDraw({ ctx, scales: { y } }, { index, meta }) {
      if (!y) return;
      ctx.save();
      ctx.strokeStyle = colour;
      ctx.lineWidth = 1.5;
      ctx.beginPath();
      for (const [position, { x }] of meta.data.entries()) {
        const interval = series[index]?.intervals?.[position];
        if (!interval) continue;
        const [bottom, top] = [y.getPixelForValue(interval.low), y.getPixelForValue(interval.high)];
        ctx.moveTo(x, bottom);
        ctx.lineTo(x, top);
        for (const end of [bottom, top]) {
          ctx.moveTo(x - capPixels, end);
          ctx.lineTo(x + capPixels, end);
        }
      }
      ctx.stroke();
      ctx.restore();
    },
  };
}
