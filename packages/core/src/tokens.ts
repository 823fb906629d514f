import type { ChatRequest, Message, Part } from "./chat.js";
import { remainderTokens } from "./kit/texts/remainder.js";
import type { Native } from "./native.js";

const messageTokens = 4;
const replyPrimerTokens = 3;
const toolTokens = 16;
// Media is billed by pixels or pages, which the length of its URL does not tell.
const imageTokens = 1_600;
const fileTokens = 3_000;
const beyondAscii = /[\u0080-\uffff]/;

/**
 * A quick guess at the tokens of a text or of a request's input, with no tokenizer: four ASCII characters to a token,
 * more for other scripts, 1,600 an image and 3,000 a file. It is no upper bound.
 */
export function estimateTokens(
  input: string | Pick<ChatRequest, "messages" | "tools" | "responseFormat" | "native">,
): number {
  if (typeof input === "string") return textTokens(input);
  let total = replyPrimerTokens;
  for (const message of input.messages) total += messageTokens + contentTokens(message.content) + markTokens(message);
  total += markTokens(input);
  for (const tool of input.tools ?? []) total += toolTokens + textTokens(JSON.stringify(tool));
  const schema = input.responseFormat?.schema;
  return schema ? total + textTokens(JSON.stringify(schema)) : total;
}

function contentTokens(content: Message["content"]): number {
  return typeof content === "string"
    ? textTokens(content)
    : content.reduce((sum, part) => sum + partTokens(part) + markTokens(part), 0);
}

function markTokens({ native }: { readonly native?: Native }): number {
  return native ? remainderTokens(native, textTokens) : 0;
}

function partTokens(part: Part): number {
  switch (part.type) {
    case "image":
      return imageTokens;
    case "file":
      return fileTokens;
    case "tool-call":
      return messageTokens + textTokens(part.name) + textTokens(part.arguments);
    default:
      return textTokens(part.text);
  }
}

function textTokens(text: string): number {
  if (!beyondAscii.test(text)) return Math.ceil(text.length / 4);
  let quarters = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Alphabets run to about two characters a token; ideographs and halves of emoji to one.
    quarters += code < 0x80 ? 1 : code < 0x800 ? 2 : 4;
  }
  return Math.ceil(quarters / 4);
}
