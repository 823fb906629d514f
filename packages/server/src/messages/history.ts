import type { Message, Part } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { contentOf } from "../turns/field-rules.js";
import { base64Of, type SealEntry } from "../turns/seal.js";
import { unseal } from "../turns/unseal.js";
import type { AssistantBlock, CacheControl, ContentBlock, MessagesBody, UserBlock } from "./schema.js";

const hourMs = 3_600_000;

export function historyOf(body: MessagesBody, omitted: Set<string>): Message[] {
  const system = body.system?.some((block) => block.text !== "")
    ? [{ role: "system" as const, content: body.system }]
    : [];
  const messages = [...system, ...body.messages].flatMap((turn): Message[] => {
    if (turn.role === "user") return userMessages(turn.content, omitted);
    if (turn.role === "assistant") return [assistantMessage(turn.content, omitted)];
    return [{ role: "system", content: contentOf(turn.content.map((block) => partOf(block, omitted))) }];
  });
  const last = messages.at(-1);
  if (!last || !body.cache_control) return messages;
  return [...messages.slice(0, -1), { ...last, content: markLast(partsOf(last.content), body.cache_control) }];
}

function marks(control: CacheControl): Pick<Part, "cache"> {
  return control ? { cache: control.ttl === "1h" ? { ttlMs: hourMs } : true } : {};
}

function markLast(parts: readonly Part[], control: CacheControl): readonly Part[] {
  if (!control) return parts;
  return [...parts.slice(0, -1), { ...(parts.at(-1) ?? { type: "text", text: "" }), ...marks(control) }];
}

function partOf(block: ContentBlock, omitted: Set<string>): Part {
  const cache = marks(block.cache_control);
  if (block.type === "text") {
    if (block.citations?.length) omitted.add("text.citations");
    return { type: "text", text: block.text, ...cache };
  }
  if (block.type === "document" && block.title) omitted.add("document.title");
  if (block.type === "document" && block.context) omitted.add("document.context");
  const { source } = block;
  const type = block.type === "image" ? "image" : "file";
  if (source.type === "url") {
    return { type, url: source.url, ...(type === "file" && { mediaType: "application/pdf" }), ...cache };
  }
  const base64 = source.type === "text" ? base64Of(source.data) : source.data;
  return { type, url: `data:${source.media_type};base64,${base64}`, mediaType: source.media_type, ...cache };
}

/** Results come first, since they must follow their calls directly. */
function userMessages(blocks: readonly UserBlock[], omitted: Set<string>): Message[] {
  const messages: Message[] = [];
  const said: Part[] = [];
  for (const block of blocks) {
    if (block.type !== "tool_result") {
      said.push(partOf(block, omitted));
      continue;
    }
    const parts = (block.content ?? []).map((inner) => partOf(inner, omitted));
    const content = contentOf(markLast(parts, block.cache_control));
    messages.push({ role: "tool", toolCallId: block.tool_use_id, content, ...(block.is_error && { isError: true }) });
  }
  if (said.length > 0 || messages.length === 0) messages.push({ role: "user", content: contentOf(said) });
  return messages;
}

function assistantMessage(blocks: readonly AssistantBlock[], omitted: Set<string>): Message {
  const seals: SealEntry[][] = [];
  const shown = blocks.flatMap((block): Part[] => {
    if (block.type === "text") return [partOf(block, omitted)];
    if (block.type === "tool_use") {
      const { id, name, input } = block;
      return [{ type: "tool-call", id, name, arguments: JSON.stringify(input), ...marks(block.cache_control) }];
    }
    const seal = block.type === "thinking" ? block.signature : block.data;
    if (seal === "foreign") omitted.add("thinking.signature");
    else if (seal) seals.push(seal);
    return block.type === "thinking" && block.thinking ? [{ type: "reasoning", text: block.thinking }] : [];
  });
  return { role: "assistant", content: contentOf(unseal(shown, seals.flat())) };
}
