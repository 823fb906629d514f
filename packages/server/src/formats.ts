import { accepts, isRecord, type Rule } from "@llayer/core/kit";
import { messagesFormat } from "@llayer/providers-anthropic/format";
import { geminiFormat } from "@llayer/providers-gemini/format";
import { chatFormat, responsesFormat } from "@llayer/providers-openai/format";
import type { Route, WireFormat } from "@llayer/stream-normalizer/format";

const builtIn = [chatFormat, responsesFormat, messagesFormat, geminiFormat];

export const formatsRule: Rule = accepts.list({
  expected: "a wire format",
  test: (format) => isRecord(format) && typeof format.route === "function",
});

export interface Routed {
  readonly format: WireFormat;
  readonly route: Route;
}

/** Knows a call by the end of its path. A user's own formats are asked first. */
export function routeOf(address: URL, own: readonly WireFormat[] = []): Routed | undefined {
  const url = address.pathname.endsWith("/") ? new URL(address) : address;
  if (url !== address) url.pathname = url.pathname.slice(0, -1);
  for (const format of [...own, ...builtIn]) {
    const route = format.route(url);
    if (route) return { format, route };
  }
  return undefined;
}

/** The format in which to tell a client of an error at a path that no format knows. */
export function likelyFormat(headers: Headers): WireFormat {
  if (headers.has("anthropic-version")) return messagesFormat;
  return headers.has("x-goog-api-key") ? geminiFormat : chatFormat;
}
