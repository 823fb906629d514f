import type { Complete } from "./call.js";

/** The layers that add to a conversation or judge an answer. */
const answerLayers: ReadonlySet<string> = new Set([
  "conversation",
  "fitContext",
  "longTermMemory",
  "refine",
  "semanticCache",
  "structured",
  "toolLoop",
  "treeSearch",
  "vote",
]);

/** Lets a request that asks for no answer, such as a token count, go by a layer that is about answers. */
export function lettingBy(name: string, wrapped: Complete, next: Complete): Complete {
  if (!answerLayers.has(name)) return wrapped;
  return (request, call) => (request?.purpose ? next : wrapped)(request, call);
}
