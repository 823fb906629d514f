import type { ChatRequest, Message } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import { asList } from "../reply/fields.js";
import { type Fields, given, only, type Path, valueAt, without } from "./paths.js";

/** Every path that matches a pattern, in which "*" stands for each item of a list. */
function pathsOf(value: unknown, [step, ...rest]: readonly string[], before: Path = []): Path[] {
  if (step === undefined) return value === undefined ? [] : [before];
  if (step !== "*") return pathsOf(valueAt(value, [step]), rest, [...before, step]);
  return asList(value).flatMap((item, at) => pathsOf(item, rest, [...before, at]));
}

/**
 * An embeddings request, with each text as a user's message. `patterns` are dotted, and say where texts usually stand.
 * Hosts have other shapes too, so layers also read what is left in every list and object.
 */
export function readEmbedding(
  format: string,
  body: Fields,
  model: string | undefined,
  patterns: readonly string[],
): ChatRequest {
  const rest = structuredClone(body);
  const messages: Message[] = [];
  const unread = new Set<string>();
  for (const path of patterns.flatMap((pattern) => pathsOf(body, pattern.split(".")))) {
    const content = valueAt(body, path);
    if (typeof content === "number") unread.add(String(path[0]));
    if (typeof content !== "string") continue;
    messages.push({ role: "user", content, native: { format, spelling: { path } } });
    put(rest, path, "");
  }
  const nested = Object.keys(rest).filter((name) => typeof rest[name] === "object" && !unread.has(name));
  const native = {
    format,
    settings: without(rest, nested),
    ...given({ fields: only(rest, nested), unread: [...unread] }),
  };
  return { ...(model !== undefined && { model }), messages, purpose: "embed", native };
}

/** The model stays the client's, since vectors of two models do not mix. */
export function writeEmbedding({ messages, native }: ChatRequest): Fields {
  const body = structuredClone({ ...native?.settings, ...native?.fields });
  for (const message of messages) {
    const path = asList(message.native?.spelling?.path).map(String);
    if (path.length > 0) put(body, path, textOf(message.content));
  }
  return body;
}

/** In place, since a batch has thousands of texts. */
function put(root: object, path: Path, text: string): void {
  const owner = valueAt(root, path.slice(0, -1));
  if (typeof owner === "object" && owner !== null) Reflect.set(owner, path.at(-1) ?? "", text);
}
