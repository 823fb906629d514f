import type { ChatRequest, Tool } from "@llayer/core";
import type { EncodeContext } from "@llayer/stream-normalizer";
import type { Dialect } from "./dialect.js";

export function isForced(choice: ChatRequest["toolChoice"]): boolean {
  return choice === "required" || typeof choice === "object";
}

/** The tools to send, and the choice among them in a form that the host obeys. */
export function offerTools(
  { tools = [], toolChoice: choice, reasoning }: ChatRequest,
  dialect: Dialect,
  context: EncodeContext,
): { tools: readonly Tool[]; choice?: ChatRequest["toolChoice"] } {
  if (dialect.noTools && tools.length > 0) context.refuse("this model takes no tools on this host");
  const isThinking = dialect.reasoningStyle === "switch" && reasoning?.effort !== "none";
  if (dialect.noToolChoice || (isForced(choice) && isThinking)) {
    if (isForced(choice)) {
      context.omit("toolChoice", `the model cannot be made to call a tool${isThinking ? " while it thinks" : ""}`);
    }
    return { tools: choice === "none" ? [] : tools };
  }
  if (typeof choice !== "object" || !dialect.noNamedChoice) return { tools, choice };
  const named = tools.filter((tool) => tool.name === choice.name);
  if (named.length === 0) context.refuse("toolChoice names a tool that the request does not have");
  context.adjust("toolChoice", "the host ignores a named tool, so that tool alone is offered, and a call is required");
  return { tools: named, choice: "required" };
}
