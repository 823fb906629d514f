import type { ChatRequest, MediaPart, Message, Part } from "@llayer/core";
import { remainderTokens } from "@llayer/core/kit";
import type { CountText } from "./encodings.js";
import type { Family } from "./families.js";
import { imageSize } from "./image-size.js";

// A document is billed by its pages, which only parsing it would tell.
const documentTokens = 3_000;
const inlineText = /^data:(text\/|application\/(json|xml))/i;

export function requestTokens(request: ChatRequest, family: Family, count: CountText): number {
  const { messages, tools = [], responseFormat, reasoning } = request;
  const { preamble } = family;
  let total = preamble.request + markTokens(request, count);
  for (const message of messages) total += messageTokens(message, family, count);
  if (tools.length > 0) total += preamble.tools;
  for (const tool of tools) total += family.perToolItem + count(JSON.stringify(tool));
  if (responseFormat) total += preamble.format + count(JSON.stringify(responseFormat));
  return reasoning ? total + preamble.reasoning : total;
}

export function messageTokens(message: Message, family: Family, count: CountText): number {
  const { role, content } = message;
  let total = family.perMessage + markTokens(message, count) + (role === "tool" ? family.perToolItem : 0);
  if (typeof content === "string") return total + count(content);
  if (!Array.isArray(content)) {
    throw new TypeError(`Cannot count a "${role}" message: its content must be a string or a list of parts.`);
  }
  for (const part of content) total += partTokens(part, family, count) + sealedTokens(part) + markTokens(part, count);
  return total;
}

function markTokens({ native }: Pick<Part, "native">, count: CountText): number {
  return native ? remainderTokens(native, count) : 0;
}

/** Encrypted reasoning is billed as the text inside it. Base64 of prose runs to over five characters a token. */
function sealedTokens({ opaque }: Part): number {
  return opaque ? Math.ceil(JSON.stringify(opaque.data).length / 4) : 0;
}

function partTokens(part: Part, family: Family, count: CountText): number {
  const { type } = part;
  switch (type) {
    case "text":
    case "reasoning":
      return count(part.text);
    case "tool-call":
      return family.perToolItem + count(part.name) + count(part.arguments);
    case "image":
      return family.image(imageSize(part.url));
    case "file":
      return fileTokens(part, family);
    default:
      throw new TypeError(`Cannot count a part of type "${type}": use text, reasoning, tool-call, image or file.`);
  }
}

function fileTokens({ url, mediaType }: MediaPart, family: Family): number {
  if (mediaType?.startsWith("image/") || url.startsWith("data:image/")) return family.image(imageSize(url));
  // Three characters of base64 hold a little over two bytes.
  return inlineText.test(url) ? Math.ceil(url.length / 3) : documentTokens;
}
