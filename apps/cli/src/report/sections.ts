/** What a report holds. Every string is shown as text, whoever wrote it. */
export interface Report {
  readonly title: string;
  readonly subtitle?: string;
  readonly sections: readonly Section[];
}

export type Section = TilesSection | TableSection | TextSection | ChartSection;

export type Tone = "good" | "warning" | "bad";

interface Titled {
  readonly title?: string;
  /** A line beneath the title: the method, or how to read the figures. */
  readonly note?: string;
}

export interface Tile {
  readonly label: string;
  readonly value: string;
  readonly detail?: string;
  readonly tone?: Tone;
}

export interface TilesSection extends Titled {
  readonly type: "tiles";
  readonly tiles: readonly Tile[];
}

interface MarkedCell {
  readonly text: string;
  readonly tone: Tone;
  /** A word above the text, which then takes the tone in the text's place. */
  readonly verdict?: string;
  /** Small print beneath the text. */
  readonly detail?: string;
}

export type Cell = string | number | MarkedCell;

export interface TableSection extends Titled {
  readonly type: "table";
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export interface TextSection extends Titled {
  readonly type: "text";
  readonly text: string;
  readonly tone?: Tone;
}

interface Axes extends Titled {
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** The top of the y axis, which always starts at zero. Default: fitted to the data. */
  readonly yMax?: number;
}

export interface Interval {
  readonly low: number;
  readonly high: number;
}

export interface BarSeries {
  readonly name: string;
  /** One for each label; `null` where there is no figure. */
  readonly values: readonly (number | null)[];
  /** Drawn as whiskers. */
  readonly intervals?: readonly (Interval | null)[];
}

export interface BarSection extends Axes {
  readonly type: "bar";
  readonly labels: readonly string[];
  readonly series: readonly BarSeries[];
}

interface PointSeries {
  readonly name: string;
  readonly points: readonly { readonly x: number; readonly y: number }[];
}

export interface PointSection extends Axes {
  readonly type: "line" | "scatter";
  readonly series: readonly PointSeries[];
}

export type ChartSection = BarSection | PointSection;

export function isChart(section: Section): section is ChartSection {
  return section.type === "bar" || section.type === "line" || section.type === "scatter";
}
