import type { ChatRequest } from "@llayer/core";
import { followUp, inProse } from "./requests.js";

function numbered(thoughts: readonly string[]): string {
  return thoughts.map((thought, index) => `Step ${index + 1}: ${thought}`).join("\n\n");
}

export function proposal(request: ChatRequest, thoughts: readonly string[]): ChatRequest {
  return inProse(followUp(request, numbered(thoughts), "Give only the next single step towards a solution."));
}

export function rating(request: ChatRequest, thoughts: readonly string[]): ChatRequest {
  const scale = "0 if they are wrong, 1 to 9 by how promising they are, and 10 only if they solve the whole problem";
  return followUp(request, numbered(thoughts), `Rate the steps above: ${scale}. End with the line "Score: N".`);
}

export function conclusion(request: ChatRequest, thoughts: readonly string[]): ChatRequest {
  if (thoughts.length === 0) return request;
  return followUp(request, numbered(thoughts), "Using the steps above, give the final answer.");
}
