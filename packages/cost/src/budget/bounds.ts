import type { ChatRequest, Part } from "@llayer/core";
import { remainderTokens } from "@llayer/core/kit";

export interface MediaTokens {
  /** Input tokens reserved for each image. Default: 6,000. */
  readonly image?: number;
  /** Input tokens reserved for each file. Default: 100,000. */
  readonly file?: number;
}

// Providers wrap a request, its messages and its tools in text of their own.
const requestTokens = 64;
const messageTokens = 8;
const toolPromptTokens = 800;
const beyondAscii = /[\u0080-\uffff]/;

/** No tokenizer makes more tokens than its text has UTF-8 bytes. */
export function inputBound(request: ChatRequest, media: MediaTokens): number {
  const { messages, tools, responseFormat, providerOptions } = request;
  let total =
    requestTokens + jsonBytes(tools) + jsonBytes(responseFormat) + jsonBytes(providerOptions) + markBound(request);
  if (tools?.length || responseFormat?.schema) total += toolPromptTokens;
  for (const message of messages) {
    total += messageTokens + markBound(message) + (message.role === "tool" ? bytes(message.toolCallId) : 0);
    if (typeof message.content === "string") total += bytes(message.content);
    else
      for (const part of message.content)
        total += messageTokens + partBound(part, media) + jsonBytes(part.opaque) + markBound(part);
  }
  return total;
}

function partBound(part: Part, { image = 6_000, file = 100_000 }: MediaTokens): number {
  if (part.type === "tool-call") return bytes(part.id) + bytes(part.name) + bytes(part.arguments);
  if (part.type === "text" || part.type === "reasoning") return bytes(part.text);
  if (part.type === "image") return image;
  return part.url.startsWith("data:text/") ? bytes(part.url) : file;
}

function markBound({ native }: Pick<ChatRequest, "native">): number {
  return native ? remainderTokens(native, bytes) : 0;
}

function jsonBytes(value: unknown): number {
  return value === undefined ? 0 : bytes(JSON.stringify(value));
}

function bytes(text: string): number {
  return beyondAscii.test(text) ? new TextEncoder().encode(text).length : text.length;
}
