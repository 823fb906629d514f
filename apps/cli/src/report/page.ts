import { createHash } from "node:crypto";
import { type Cell, type ChartSection, isChart, type Report, type Section, type Tile } from "./sections.js";
import { styles } from "./styles.js";

// Past these a browser labours, and --json is the better tool.
const maxRows = 1_000;
const maxCellLength = 4_000;
const longCellLength = 28;
const figure = /^(?:[-+−<$]{0,2}\d[\d,.]*\s?(?:%|ms|s)?|unknown|[-–])?$/;

/** The whole page. Its policy allows this very script and style, and no request of any kind. */
export function renderPage({ title, subtitle, sections }: Report, bundle: string): string {
  // Inside a script element these would end it, or change how its end is found.
  const script = bundle.replace(/<(?=\/?script|!--)/gi, "\\x3C").replace(/\r\n?/g, "\n");
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(styles)}; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${asText(title)}</title>
<style>${styles}</style>
</head>
<body>
<header><p class="brand">llayer</p><h1>${asText(title)}</h1>${optional("p", subtitle)}</header>
<main>
${sections.map(section).join("\n")}
</main>
<script type="module">${script}</script>
</body>
</html>
`;
}

function hash(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}

function asText(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function optional(tag: "p" | "h2" | "b" | "small", text: string | undefined): string {
  return text ? `<${tag}>${asText(text)}</${tag}>` : "";
}

function section(content: Section): string {
  const kind = isChart(content) ? "chart" : content.type;
  const tone = content.type === "text" ? (content.tone ?? "") : "";
  return `<section class="${kind} ${tone}">${optional("h2", content.title)}${optional("p", content.note)}${body(content)}</section>`;
}

function body(content: Section): string {
  switch (content.type) {
    case "tiles":
      return `<dl>${content.tiles.map(tile).join("")}</dl>`;
    case "table":
      return table(content.columns, content.rows);
    case "text":
      return `<div class="prose">${asText(content.text)}</div>`;
    default:
      return chart(content);
  }
}

function tile({ label, value, detail, tone }: Tile): string {
  const beneath = detail ? `<dd>${asText(detail)}</dd>` : "";
  return `<div><dt>${asText(label)}</dt><dd class="value ${tone ?? ""}">${asText(value)}</dd>${beneath}</div>`;
}

function cellText(cell: Cell = ""): string {
  const text = typeof cell === "object" ? cell.text : String(cell);
  const rest = text.length - maxCellLength;
  return rest > 0 ? `${text.slice(0, maxCellLength)}… (${rest} more characters)` : text;
}

function verdictOf(cell: Cell | undefined): string | undefined {
  return typeof cell === "object" ? cell.verdict : undefined;
}

function cellBody(cell: Cell): string {
  const detail = typeof cell === "object" ? cellText(cell.detail) : undefined;
  return `${optional("b", verdictOf(cell))}<div>${asText(cellText(cell))}</div>${optional("small", detail)}`;
}

function table(columns: readonly string[], allRows: readonly (readonly Cell[])[]): string {
  const rows = allRows.slice(0, maxRows);
  const kinds = columns.map((_, index) => {
    if (rows.some((row) => verdictOf(row[index]))) return "long graded";
    const texts = rows.map((row) => cellText(row[index]));
    if (index > 0 && texts.every((text) => figure.test(text))) return "figure";
    return texts.some((text) => text.length > longCellLength) ? "long" : "";
  });
  const cell = (value: Cell, index: number): string =>
    `<td class="${kinds[index] ?? ""} ${typeof value === "object" ? value.tone : ""}">${cellBody(value)}</td>`;
  const head = columns.map((name, index) => `<th scope="col" class="${kinds[index]}">${asText(name)}</th>`).join("");
  const lines = rows.map((row) => `<tr>${row.map(cell).join("")}</tr>`).join("\n");
  const cut = allRows.length > maxRows ? `The first ${maxRows} of ${allRows.length} rows.` : undefined;
  return `<div class="scroll" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${lines}</tbody></table></div>${optional("p", cut)}`;
}

/** The figures follow the canvas as a table, for screen readers and for viewers that run no script. */
function chart(content: ChartSection): string {
  const rounded = (value: number | null | undefined): Cell => (value == null ? "–" : Number(value.toPrecision(6)));
  const figures =
    content.type === "bar"
      ? table(
          [content.xLabel ?? "", ...content.series.map(({ name }) => name)],
          content.labels.map((label, index) => [label, ...content.series.map(({ values }) => rounded(values[index]))]),
        )
      : table(
          ["Series", content.xLabel ?? "x", content.yLabel ?? "y"],
          content.series.flatMap(({ name, points }) => points.map(({ x, y }) => [name, rounded(x), rounded(y)])),
        );
  const canvas = `<canvas role="img" aria-label="${asText(content.title ?? "Chart")}" data-chart="${asText(JSON.stringify(content))}"></canvas>`;
  return `<div class="plot">${canvas}</div><details><summary>Figures</summary>${figures}</details>`;
}
