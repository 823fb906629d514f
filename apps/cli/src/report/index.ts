export type { Cell, ChartSection, Report, Section, Tile, Tone } from "./sections.js";
export { writeReport } from "./write.js";
