import type { Message } from "../chat.js";

/**
 * Adds to the system prompt, after what the caller wrote, so that a cached prefix still matches. It makes no second
 * system message, which many local models' chat templates refuse. `mark` is given the message that holds the text.
 */
export function withInstruction(
  messages: readonly Message[],
  text: string,
  mark = (message: Message): Message => message,
): Message[] {
  const firstTurn = messages.findIndex(({ role }) => role !== "system");
  const at = (firstTurn < 0 ? messages.length : firstTurn) - 1;
  const system = messages[at];
  if (!system) return [mark({ role: "system", content: text }), ...messages];
  const added = `\n\n${text}`;
  const content =
    typeof system.content === "string"
      ? system.content + added
      : [...system.content, { type: "text", text: added } as const];
  return messages.map((message) => (message === system ? mark({ ...system, content }) : message));
}
