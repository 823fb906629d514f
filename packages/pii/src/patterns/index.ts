export { optionalPatternTypes, patternTypes } from "./finder.js";
export { loadPatterns } from "./search.js";
