import type { Message, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { readFields, refuse } from "../format.js";
import { contentOf } from "../turns/field-rules.js";
import type { SealEntry } from "../turns/seal.js";
import { unseal } from "../turns/unseal.js";
import { type InputItem, type InputPart, inputItem, type ResponsesBody } from "./schema.js";

/** Neighbouring items of the assistant's are one turn. */
export function historyOf({ instructions, input }: ResponsesBody, omitted: Set<string>): Message[] {
  const messages: Message[] = instructions ? [{ role: "system", content: instructions }] : [];
  let shown: Part[] = [];
  let seals: SealEntry[][] = [];

  function endTurn(): void {
    const parts = unseal(shown, seals.flat());
    if (parts.length > 0) messages.push({ role: "assistant", content: contentOf(parts) });
    shown = [];
    seals = [];
  }
  function add(message: Message): void {
    endTurn();
    messages.push(message);
  }
  const read = (parts: readonly InputPart[]): Part[] => parts.map((part) => partOf(part, omitted));

  for (const item of input.map(readItem)) {
    if (item.type === "reasoning") {
      const text = (item.content?.length ? item.content : item.summary)?.map((piece) => piece.text).join("\n\n");
      if (text) shown.push({ type: "reasoning", text });
      if (item.encrypted_content === "foreign") omitted.add("reasoning.encrypted_content");
      else if (item.encrypted_content) seals.push(item.encrypted_content);
    } else if (item.type === "function_call") {
      shown.push({ type: "tool-call", id: item.call_id, name: item.name, arguments: item.arguments || "{}" });
    } else if (item.type === "function_call_output") {
      add({ role: "tool", toolCallId: item.call_id, content: contentOf(read(item.output)) });
    } else if (item.role === "assistant") {
      const marks = item.phase && { opaque: { issuer: "openai", data: { phase: item.phase } } };
      for (const part of read(item.content)) shown.push({ ...part, ...marks });
    } else add({ role: item.role === "user" ? "user" : "system", content: contentOf(read(item.content)) });
  }
  endTurn();
  return messages.length > 0 ? messages : refuse("input", "must hold at least one message");
}

function readItem(item: unknown, index: number): InputItem {
  // A reference may leave out its type.
  if (isRecord(item) && (item.type === "item_reference" || (!item.type && !item.role && item.id))) {
    const remedy = "Send the item itself; in the AI SDK, set providerOptions: { openai: { store: false } }";
    refuse(`input[${index}]`, `is an item_reference, and this server stores nothing. ${remedy}`);
  }
  return readFields(inputItem, item, ["input", index]);
}

function partOf(part: InputPart, omitted: Set<string>): Part {
  if (part.type === "refusal") return { type: "text", text: part.refusal };
  const cache = part.prompt_cache_breakpoint && { cache: true as const };
  if (part.type === "input_image") {
    if ((part.detail ?? "auto") !== "auto") omitted.add("input_image.detail");
    return { type: "image", url: part.image_url, ...cache };
  }
  if (part.type === "input_file") {
    if (part.filename) omitted.add("input_file.filename");
    return { type: "file", url: part.file_url ?? part.file_data ?? "", ...cache };
  }
  if (part.annotations?.length) omitted.add("output_text.annotations");
  return { type: "text", text: part.text, ...cache };
}
