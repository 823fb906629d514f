import type { ChatRequest, Note } from "@llayer/core";
import { gemini } from "../src/index.js";

export const apiKey = "made-up-key-0123456789";
export const hello: ChatRequest = { model: "gemini-3.5-flash", messages: [{ role: "user", content: "Hello" }] };

export function response(parts: object[], finishReason?: string, fields: object = {}) {
  return { candidates: [{ content: { role: "model", parts }, finishReason }], responseId: "r1", ...fields };
}

export function sse(...chunks: object[]) {
  return chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\r\n\r\n`).join("");
}

export function answering(body: string | object, status = 200) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  return gemini({ apiKey, fetch: async () => new Response(text, { status }) });
}

/** What reaches the provider, and the settings that notes name. */
export async function sent(request: Partial<ChatRequest>, isStreamed = false) {
  let seen: { url: string; init: RequestInit } | undefined;
  const notes: string[] = [];
  const fetch = async (url: string, init: RequestInit) => {
    seen = { url, init };
    return Response.json(response([{ text: "Hi" }], "STOP"));
  };
  const onNote = (note: Note) => void notes.push(`${note.type} ${note.setting}`);
  await gemini({ apiKey, fetch })({ ...hello, ...request }, { onNote, onEvent: isStreamed ? () => {} : undefined });
  return { url: seen?.url, headers: seen?.init.headers, body: JSON.parse(String(seen?.init.body)), notes };
}
