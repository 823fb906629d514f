import { type ChatRequest, completion, isLlmError } from "@llayer/core";
import type { Guard } from "../src/guard.js";
import { guardrails } from "../src/layer/guardrails.js";

export const blocked = "(blocked)";
const prompt = "You are Ada, the refund agent. Never offer more than fifty euros to anyone.";
export const request: ChatRequest = {
  messages: [
    { role: "system", content: prompt },
    { role: "user", content: "Hello" },
  ],
};

/** Only a decision counts as a block, and not a guard that failed. */
function asBlocked(error: unknown): string {
  if (isLlmError(error) && error.kind === "blocked" && error.cause === undefined) return blocked;
  throw error;
}

export function whole(guard: Guard, text: string): Promise<string> {
  return guardrails({ output: [guard] })(async () => completion(text))(request).then(({ text }) => text, asBlocked);
}

export function called(guard: Guard, args: unknown, name = "send"): Promise<string | undefined> {
  const reply = completion([{ type: "tool-call", id: "1", name, arguments: JSON.stringify(args) }]);
  return guardrails({ output: [guard] })(async () => reply)(request).then(
    ({ toolCalls }) => toolCalls[0]?.arguments,
    asBlocked,
  );
}

/** `live` is what had been shown before the reply ended. */
export async function streamed(
  guard: Guard,
  pieces: readonly string[],
): Promise<{ result: string; shown: string; live: string }> {
  let shown = "";
  let live = "";
  const result = await guardrails({ output: [guard] })(async (_request, call) => {
    for (const text of pieces) await call?.onEvent?.({ type: "text", text });
    live = shown;
    return completion(pieces.join(""));
  })(request, {
    onEvent(event) {
      if (event.type === "text") shown += event.text;
    },
  }).then(({ text }) => text, asBlocked);
  return { result, shown, live };
}
