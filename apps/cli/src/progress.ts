import { oneLine } from "./terminal.js";

interface Progress {
  /** `detail` follows the count, as in "2 failed". */
  update(done: number, detail?: string): void;
  /** Clears the bar. Call it before printing anything else. */
  close(): void;
}

type Screen = Pick<NodeJS.WriteStream, "isTTY" | "columns"> & { write(text: string): unknown };

const barWidth = 24;
const redrawAfterMs = 80;
const clearLine = "\r\x1b[K";

/** A bar on stderr, drawn on a terminal only. With no `total` it is a bare count. */
export function progress(label: string, total?: number, screen: Screen = process.stderr): Progress {
  if (!screen.isTTY) return { update() {}, close() {} };
  let drawnAt = Number.NEGATIVE_INFINITY;
  let isClosed = false;
  const update = (done: number, detail = ""): void => {
    const now = performance.now();
    if (isClosed || (now - drawnAt < redrawAfterMs && done !== total)) return;
    drawnAt = now;
    const count = total ? `${bar(done / total)} ${Math.floor(done)}/${total}` : Math.floor(done);
    // A line that wraps could not be cleared.
    screen.write(clearLine + oneLine(`${label} ${count} ${detail}`).slice(0, (screen.columns || 80) - 1));
  };
  update(0);
  return {
    update,
    close() {
      if (!isClosed) screen.write(clearLine);
      isClosed = true;
    },
  };
}

function bar(share: number): string {
  return `[${"#".repeat(Math.round(Math.min(Math.max(share, 0), 1) * barWidth)).padEnd(barWidth, "-")}]`;
}
