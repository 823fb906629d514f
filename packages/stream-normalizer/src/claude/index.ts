export { jsonCompactor } from "./compact-json.js";
export type { CacheTtl, Item, ToolResult } from "./items.js";
export { type ClaudeModel, claudeModel, type Effort } from "./model.js";
export { type Host, type Plan, planRequest, type Turn } from "./plan.js";
export type { Thinking } from "./thinking.js";
