import type { MediaPart, Message, Part, ReasoningPart } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { asList, asRecord, asString, type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import type { InputItem, InputPart, ReasoningItem } from "./wire.js";

type Content = Message["content"];

/** The API tells a file's kind by its name. For other types, the subtype is the extension. */
const extensions = new Map([
  ["text/plain", "txt"],
  ["text/markdown", "md"],
  ["application/vnd.openxmlformats-officedocument.wordprocessingml.document", "docx"],
  ["application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"],
  ["application/vnd.openxmlformats-officedocument.presentationml.presentation", "pptx"],
]);

export function inputItems(messages: readonly Message[], marksCache: boolean, context: EncodeContext): InputItem[] {
  return messages.flatMap((message): InputItem[] => {
    if (message.role === "assistant") return assistantItems(message.content, marksCache, context);
    const content = inputContent(message.content, marksCache, context);
    if (message.role !== "tool") return [{ role: message.role, content }];
    const output = message.isError ? markedAsError(content) : content;
    return [{ type: "function_call_output", call_id: message.toolCallId, output }];
  });
}

/** The format has no error flag, so the model is told in words. */
function markedAsError(output: string | InputPart[]): string | InputPart[] {
  return typeof output === "string" ? `Error: ${output}` : [{ type: "input_text", text: "Error:" }, ...output];
}

function inputContent(content: Content, marksCache: boolean, context: EncodeContext): string | InputPart[] {
  if (typeof content === "string") return content;
  const parts = content.flatMap((part): InputPart[] => {
    if (part.type === "reasoning" || part.type === "tool-call") return [];
    const input: InputPart = part.type === "text" ? { type: "input_text", text: part.text } : mediaPart(part, context);
    return [part.cache && marksCache ? { ...input, prompt_cache_breakpoint: { mode: "explicit" } } : input];
  });
  return parts.length > 0 ? parts : "";
}

function mediaPart(part: MediaPart, context: EncodeContext): InputPart {
  const detail = (part.detail ?? "auto") as "auto"; // the host knows which it takes
  const file_id = part.stored?.id;
  if (file_id)
    return part.type === "image" ? { type: "input_image", file_id, detail } : { type: "input_file", file_id };
  const { url, base64, mediaType } = readMedia(part);
  if (url === undefined && !mediaType) context.refuse(`an inline ${part.type} needs a mediaType`);
  if (url !== undefined && !/^https?:/i.test(url)) context.refuse("an image or file must have an https or data URL");
  const address = url ?? `data:${mediaType};base64,${base64}`;
  if (part.type === "image" || mediaType?.startsWith("image/")) {
    return { type: "input_image", image_url: address, detail };
  }
  if (url !== undefined) return { type: "input_file", file_url: url };
  const extension = extensions.get(mediaType ?? "") ?? mediaType?.split("/")[1];
  return { type: "input_file", filename: `file.${extension}`, file_data: address };
}

function assistantItems(content: Content, marksCache: boolean, context: EncodeContext): InputItem[] {
  const items: InputItem[] = [];
  // The API refuses reasoning that leads to nothing, as in a reply that ran out of tokens.
  let lengthWithoutOrphans = 0;
  const isWhole = partsOf(content).every((part) => part.type !== "reasoning" || reasoningItem(part));
  for (const part of partsOf(content)) {
    if (part.cache && marksCache) context.omit("cache", "an assistant message cannot hold a cache breakpoint");
    const item = assistantItem(part, context);
    if (!item) continue;
    const written = asWritten(item, part, isWhole);
    items.push(...written);
    if (asRecord(written.at(-1)).type !== "reasoning") lengthWithoutOrphans = items.length;
  }
  return items.slice(0, lengthWithoutOrphans);
}

/** With its citations, and with its id and the hosted tools' items around it if no reasoning of the turn is missing. */
function asWritten(item: InputItem, { native }: Part, isWhole: boolean): InputItem[] {
  const { annotations, id, before, after } = native?.fields ?? {};
  const named = isWhole && id ? { id } : undefined;
  const isMessage = "role" in item && (annotations || named);
  const content = isMessage && [{ type: "output_text", text: item.content, annotations: annotations ?? [] }];
  const own = { ...item, ...named, ...(content && { status: "completed", content }) };
  return (isWhole ? [...asList(before), own, ...asList(after)] : [own]) as InputItem[]; // as the API sent them
}

function assistantItem(part: Part, context: EncodeContext): InputItem | undefined {
  switch (part.type) {
    case "reasoning":
      return reasoningItem(part);
    case "tool-call":
      return { type: "function_call", call_id: part.id, name: part.name, arguments: part.arguments };
    case "text": {
      if (part.text === "") return undefined;
      const phase = part.opaque?.data.phase;
      const isKnown = phase === "commentary" || phase === "final_answer";
      return { type: "message", role: "assistant", content: part.text, phase: isKnown ? phase : undefined };
    }
    default:
      context.omit(part.type, "an assistant message holds no images or files");
      return undefined;
  }
}

/** A summary alone cannot be replayed: only encrypted reasoning, or the full text that open models give. */
function reasoningItem({ text, opaque }: ReasoningPart): ReasoningItem | undefined {
  const encrypted_content = asString(opaque?.data.encryptedContent);
  if (opaque?.data.isFullText) {
    return { type: "reasoning", summary: [], content: [{ type: "reasoning_text", text }], encrypted_content };
  }
  if (!encrypted_content) return undefined;
  return { type: "reasoning", summary: text ? [{ type: "summary_text", text }] : [], encrypted_content };
}
