import type { Call, Complete } from "./call.js";
import type { ChatRequest } from "./chat.js";
import { completion } from "./completion.js";
import type { RequestDefaults } from "./defaults.js";
import { LlmError } from "./errors/llm-error.js";
import { partsOf, textOf } from "./kit/content.js";

/**
 * Lets chat-only layers wrap a function from prompt to text. A lone user message is the prompt; a conversation becomes
 * a transcript of `role: text` paragraphs. Images, files and tools are refused, since text cannot carry them.
 *
 * @example
 * const complete = pii()(fromText(async (prompt) => myOwnCall(prompt)));
 */
export function fromText(ask: (prompt: string, call?: Call) => string | Promise<string>): Complete {
  return async (request, call) => {
    call?.signal?.throwIfAborted();
    const text: unknown = await ask(promptOf(request), call);
    if (typeof text !== "string") throw new TypeError(`fromText: the function must give a string, not ${typeof text}.`);
    return completion(text, { model: request.model });
  };
}

/**
 * The reverse of `fromText`: a chat function as one from prompt to text.
 *
 * @example
 * const ask = toText(complete, { model: "gpt-6-luna" });
 * const answer = await ask("Why is the sky blue?");
 */
export function toText(complete: Complete, fields?: RequestDefaults): Complete<string, string> {
  return async (prompt, call) =>
    (await complete({ ...fields, messages: [{ role: "user", content: prompt }] }, call)).text;
}

function promptOf({ messages, tools }: ChatRequest): string {
  const other = messages
    .flatMap((message) => partsOf(message.content))
    .find((part) => part.type !== "text" && part.type !== "reasoning");
  if (other || tools?.length) {
    const what = other ? `a part of type "${other.type}"` : "tools";
    throw new LlmError("bad-request", `fromText: the request has ${what}, which a text function cannot take.`);
  }
  const [first] = messages;
  if (messages.length === 1 && first?.role === "user") return textOf(first.content);
  return messages.map((message) => `${message.role}: ${textOf(message.content)}`).join("\n\n");
}
