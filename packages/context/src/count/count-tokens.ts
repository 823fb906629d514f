import type { ChatRequest, Message } from "@llayer/core";
import { accepts, checkOptions, isChatRequest } from "@llayer/core/kit";
import { type CountText, loadEncoding } from "./encodings.js";
import { type Family, familyOf } from "./families.js";
import { messageTokens, requestTokens } from "./request.js";

export interface CountTokensOptions {
  /**
   * The model to count for. Default: the request's own. With no model at all, a text is counted in `o200k_base`, and
   * a request gets the estimate for an unknown model.
   */
  readonly model?: string;
}

/**
 * The tokens of a text, or of a request's input with its tools, schema and images. Text is exact for OpenAI's models;
 * the rest is an estimate that leans high. The first call loads a tokenizer.
 *
 * @example
 * const tokens = await countTokens({ model: "gpt-4o", messages: [{ role: "user", content: "Hello" }] });
 */
export async function countTokens(input: string | ChatRequest, options: CountTokensOptions = {}): Promise<number> {
  checkOptions("countTokens", options, { model: accepts.text });
  if (typeof input === "string") return (await textCounter(options.model))(input);
  if (!isChatRequest(input)) throw new TypeError('countTokens: give a string, or a request with a "messages" list.');
  const family = familyOf(options.model ?? input.model);
  return requestTokens(input, family, await counterFor(family));
}

/** Never less than `countTokens`, and loads no tokenizer: a token holds at least one byte. */
export function tokenCeiling(request: ChatRequest): number {
  return requestTokens(request, familyOf(request.model), utf8Length);
}

/** A request's count is that of its messages plus that of the same request with none. */
export async function messageCounter(model: string | undefined): Promise<(message: Message) => number> {
  const family = familyOf(model);
  const count = await counterFor(family);
  return (message) => messageTokens(message, family, count);
}

export function textCounter(model: string | undefined): Promise<CountText> {
  return model === undefined ? loadEncoding("o200k_base") : counterFor(familyOf(model));
}

async function counterFor({ encoding, textMargin }: Family): Promise<CountText> {
  const count = await loadEncoding(encoding);
  if (textMargin === undefined) return count;
  // OpenAI packs three digits into a token, where many others spend one on each.
  return (text) => Math.min(utf8Length(text), Math.ceil(count(text) * textMargin + (digitsIn(text) * 2) / 3));
}

function digitsIn(text: string): number {
  let digits = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 0x30 && code <= 0x39) digits++;
  }
  return digits;
}

const beyondAscii = /[\u0080-\uffff]/;

function utf8Length(text: string): number {
  if (!beyondAscii.test(text)) return text.length;
  let bytes = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at) ?? 0;
    bytes += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (code > 0xffff) at++;
  }
  return bytes;
}
