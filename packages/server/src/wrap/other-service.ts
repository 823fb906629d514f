import { abortable } from "@llayer/core/kit";
import { parseIfJson } from "@llayer/stream-normalizer/format";
import type { Outgoing } from "./outgoing.js";

const commonEnding = /(?<!\/(v1|openai|anthropic))\/(messages|responses)\/?$/;
const callKeys = ["model", "messages", "input", "prompt", "instructions"];

/**
 * Mail, chat and form services have paths that end in "/messages" or "/responses" too, and a global `fetch` sees their
 * requests. One is theirs only where its body clearly asks no model, so that what cannot be read passes no layer by.
 */
export async function isForOtherService(
  { url, headers, signal }: Outgoing,
  input: string | URL | Request,
  init: RequestInit | undefined,
): Promise<boolean> {
  if (!commonEnding.test(url.pathname) || headers.has("anthropic-version")) return false;
  const body = init?.body;
  if (body instanceof FormData || body instanceof URLSearchParams) return true;
  const type = headers.get("content-type") ?? "";
  if (type.startsWith("multipart/")) return true;
  // A stream can be read only once.
  if (Symbol.asyncIterator in Object(body)) return false;
  const source = body == null && input instanceof Request ? input.clone() : new Response(body);
  const text = await abortable(source.text(), signal);
  if (!/^\s*[[{]/.test(text)) return text === "" || type.includes("urlencoded");
  const value = parseIfJson(text);
  return value !== undefined && !callKeys.some((key) => Object.hasOwn(Object(value), key));
}
