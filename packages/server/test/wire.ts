import { completion, type Layer, type Part } from "@llayer/core";
import { rewriteJsonText } from "@llayer/core/kit";

export interface Exchange {
  source?: string;
  format: "openai-chat" | "openai-responses" | "anthropic" | "gemini";
  request: { url: string; headers?: Record<string, string>; body: object };
  status: number;
  headers: Record<string, string>;
  body: string;
}

export const sse = (frames: readonly object[], done = false) =>
  frames.map((data) => `${"type" in data ? `event: ${data.type}\n` : ""}data: ${JSON.stringify(data)}\n\n`).join("") +
  (done ? "data: [DONE]\n\n" : "");

/** A stream's events or a body's JSON, by a reading that shares nothing with the product's. */
export function parsed(text: string) {
  if (/^\s*[[{]/.test(text)) return JSON.parse(text);
  return text
    .split(/\r?\n\r?\n/)
    .map((event) => ({ name: /^event: ?(.*)$/m.exec(event)?.[1], data: /^data: ?(.+)$/m.exec(event)?.[1]?.trim() }))
    .filter(({ data }) => data)
    .map(({ name, data = "" }) => ({ name, data: data === "[DONE]" ? data : JSON.parse(data) }));
}

/** A provider that gives one recorded reply, in pieces of `size` bytes, and keeps what it was sent. */
export function replaying({ status, headers, body }: Pick<Exchange, "status" | "headers" | "body">, size = 997) {
  const sent: { url: string; headers: Headers; text: string; body }[] = [];
  async function fetch(url, init) {
    sent.push({ url: String(url), headers: new Headers(init.headers), text: init.body, body: JSON.parse(init.body) });
    const bytes = new TextEncoder().encode(body);
    const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.slice(at * size, (at + 1) * size),
    );
    return new Response(ReadableStream.from(pieces), { status, headers });
  }
  return { sent, fetch };
}

export const post = (fetch, { url, headers, body }: Exchange["request"]): Promise<Response> =>
  fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
  });

const copy = (value) => JSON.parse(JSON.stringify(value));

/** Copies all that passes through JSON, and rewrites each text of the common fields. It knows nothing of marks. */
export function rewriting(edit: (text: string) => string, keepsFragments = false): Layer {
  const inJson = (json: string) => rewriteJsonText(json, (text, key) => (key === undefined ? text : edit(text)));
  const inPart = (part): Part =>
    part.type === "tool-call"
      ? { ...part, arguments: inJson(part.arguments) }
      : "text" in part
        ? { ...part, text: edit(part.text) }
        : part;
  return (next) => async (given, call) => {
    const request = copy(given);
    for (const message of request.messages) {
      message.content = typeof message.content === "string" ? edit(message.content) : message.content.map(inPart);
    }
    const listener = call?.onEvent;
    const onEvent =
      listener &&
      ((event) => (event.type === "tool-call-delta" && !keepsFragments ? undefined : listener(inPart(copy(event)))));
    const result = copy(await next(request, { ...call, onEvent }));
    return completion(result.parts.map(inPart), result);
  };
}
