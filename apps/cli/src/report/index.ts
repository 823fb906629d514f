export type { Report, Section } from "./sections.js";
export { writeReport } from "./write.js";
