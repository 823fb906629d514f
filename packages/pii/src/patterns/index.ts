export { patternContext, patternTypes } from "./finder.js";
export { findPatterns, patternsUndecided } from "./search.js";
