export { type PatternMatch, type PatternType, patternContext, patternTypes } from "./finder.js";
export { findPatterns, patternsUndecided } from "./search.js";
