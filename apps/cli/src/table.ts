import { oneLine, paint } from "./terminal.js";

type Cell = string | number;

const figure = /^([-+]?\$?\d|[-–]?$)/;

/** Lines up columns under a header: figures to the right, words to the left. Cells are printed as plain text. */
export function table(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const cells = rows.map((row) => row.map((cell) => oneLine(String(cell))));
  const titles = header.map(oneLine);
  const columns = titles.map((title, index) => ({
    width: cells.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), title.length),
    hasFigures: index > 0 && cells.every((row) => figure.test(row[index] ?? "")),
  }));
  const line = (row: readonly string[]): string =>
    columns
      .map(({ width, hasFigures }, index) => (row[index] ?? "")[hasFigures ? "padStart" : "padEnd"](width))
      .join("  ")
      .trimEnd();
  return [paint("bold", line(titles)), ...cells.map(line)].join("\n");
}
