import type { ChatRequest, Complete } from "@llayer/core";

/** A fixed seed would make every sample the same, so each gets its own. */
export function sampleOf(request: ChatRequest, index: number): ChatRequest {
  return request.seed === undefined ? request : { ...request, seed: request.seed + index };
}

/** The conversation, then what the model has said so far, then a new instruction. */
export function followUp(request: ChatRequest, said: string, instruction: string): ChatRequest {
  // Providers refuse a blank turn, and strict chat templates two turns of the user's in a row.
  const standIn = ["user", "tool"].includes(request.messages.at(-1)?.role ?? "") ? "(Nothing yet.)" : "";
  const content = said.trim() === "" ? standIn : said;
  const reply = content === "" ? [] : [{ role: "assistant", content } as const];
  return { ...request, messages: [...request.messages, ...reply, { role: "user", content: instruction }] };
}

/** For working notes, which the answer's format must not bind. The tools stay, as the history may name them. */
export function inProse(request: ChatRequest): ChatRequest {
  const { responseFormat: _format, stop: _stop, ...rest } = request;
  return rest.tools?.length ? { ...rest, toolChoice: "none" } : rest;
}

/** A separate judge is not sent the model's name or settings, which may be another provider's. */
export function forJudge(request: ChatRequest, judge: Complete | undefined): ChatRequest {
  const { messages, tools } = request;
  return inProse(judge ? { messages, ...(tools && { tools }) } : request);
}
