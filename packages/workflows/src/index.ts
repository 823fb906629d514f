export { type BatchOptions, type BatchResult, batch } from "./batch/batch.js";
export type { Journal, JournalEntry, OpenJournal } from "./batch/journal.js";
export { type MapOptions, map } from "./map/map.js";
export type { MapProgress } from "./map/progress.js";
export { type MapReduceOptions, type MapReduceResult, mapReduce } from "./map-reduce/map-reduce.js";
export { type RefineOptions, type RefineResult, refine } from "./sampling/refine.js";
export { type TreeSearchOptions, type TreeSearchResult, treeSearch } from "./sampling/tree-search.js";
export { type VoteOptions, type VoteResult, vote } from "./sampling/vote.js";
