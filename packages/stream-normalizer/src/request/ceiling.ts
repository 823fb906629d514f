import type { EncodeContext } from "../http/provider.js";

/** Lowers a request's `maxTokens`, with a note, to the most that the model writes, where that is known. */
export function withinCeiling(
  maxTokens: number | undefined,
  ceiling: number | undefined,
  context: EncodeContext,
): number | undefined {
  if (maxTokens === undefined || ceiling === undefined || maxTokens <= ceiling) return maxTokens;
  context.adjust("maxTokens", `the most that the model writes is ${ceiling}`);
  return ceiling;
}
