export type { Fact, FactStore, StoredFact } from "@llayer/core";
export { type BatchOptions, type BatchResult, batch } from "./batch/batch.js";
export type { Journal, JournalEntry, OpenJournal } from "./batch/journal.js";
export { type Chain, type ChainContext, type ChainResult, chain } from "./chain/chain.js";
export { type MapOptions, map } from "./map/map.js";
export type { MapProgress } from "./map/progress.js";
export { type MapReduceOptions, type MapReduceResult, mapReduce } from "./map-reduce/map-reduce.js";
export type { RecalledFact } from "./memory/keeper.js";
export { type LearningMemory, type LongTermMemory, longTermMemory } from "./memory/long-term-memory.js";
export type { LongTermMemoryOptions } from "./memory/options.js";
export { type MemoryFactStoreOptions, memoryFactStore } from "./memory/store.js";
export { type PlannerOptions, type PlannerResult, planner } from "./planner/planner.js";
export { type RefineOptions, type RefineResult, refine } from "./sampling/refine.js";
export { type TreeSearchOptions, type TreeSearchResult, treeSearch } from "./sampling/tree-search.js";
export { type VoteOptions, type VoteResult, vote } from "./sampling/vote.js";
export { type AsToolOptions, asTool } from "./tool-loop/as-tool.js";
export { type McpToolsOptions, mcpTools } from "./tool-loop/mcp/mcp-tools.js";
export type {
  LoopProgress,
  LoopTool,
  StepChanges,
  ToolContext,
  ToolLoopCompletion,
  ToolLoopOptions,
} from "./tool-loop/options.js";
export { type PendingLoop, resumeLoop } from "./tool-loop/pending.js";
export { toolLoop } from "./tool-loop/tool-loop.js";
