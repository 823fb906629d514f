import type { MediaPart, Message, Part } from "@llayer/core";
import { isRecord, partsOf, textOf } from "@llayer/core/kit";
import { asRecord, asString, type EncodeContext, readMedia } from "@llayer/stream-normalizer";
import { parseExact } from "@llayer/stream-normalizer/format";
import type { Traits } from "./models.js";
import type { Content, WirePart } from "./wire.js";

/** Google's stand-in for the signature of a call that another model made. */
export const placeholderSignature = "skip_thought_signature_validator";

interface KnownCall {
  readonly name: string;
  /** Gemini's own id. Ids from elsewhere are not sent, so results are paired by name and order. */
  readonly id: string | undefined;
  readonly position: number;
}

/** Every message but the system's, as turns. */
export function contentsOf(messages: readonly Message[], traits: Traits, context: EncodeContext): Content[] {
  const contents: Content[] = [];
  const calls = new Map<string, KnownCall>();
  const resultPositions = new Map<WirePart, number>();

  function add(role: Content["role"], parts: WirePart[]): void {
    const last = contents.at(-1);
    if (last?.role === role) for (const part of parts) last.parts.push(part);
    else if (parts.length > 0) contents.push({ role, parts });
  }

  for (const message of messages) {
    if (message.role === "system") continue;
    const parts = partsOf(message.content);
    if (message.role === "tool") {
      const { id, name, position } =
        calls.get(message.toolCallId) ?? context.refuse("a tool message's toolCallId names no earlier tool call");
      const text = textOf(message.content);
      const response = message.isError ? { error: text } : { output: text };
      const media = parts.filter(isMedia).map((part) => mediaPart(part, context));
      const inside = traits.takesMediaBesideResponse ? [] : media.filter(fitsInResponse);
      const result = { functionResponse: { id, name, response, parts: inside.length > 0 ? inside : undefined } };
      resultPositions.set(result, position);
      add("user", [result, ...media.filter((part) => !inside.includes(part))]);
      continue;
    }
    for (const part of parts) {
      if (part.type !== "tool-call") continue;
      calls.set(part.id, { name: part.name, id: asString(part.opaque?.data.id), position: calls.size });
    }
    add(message.role === "assistant" ? "model" : "user", wireParts(parts, context));
  }

  const rank = (part: WirePart): number => resultPositions.get(part) ?? calls.size;
  for (const { role, parts } of calls.size > 0 ? contents : []) {
    if (role === "user") parts.sort((a, b) => rank(a) - rank(b));
    // Of parallel calls, only the first is signed.
    const firstCall = parts.find((part) => part.functionCall);
    if (firstCall && traits.isGemini3OrLater) firstCall.thoughtSignature ??= placeholderSignature;
  }
  return traits.isGemini3OrLater ? contents.flatMap((content) => withResponsesApart(content, traits)) : contents;
}

function fitsInResponse({ inlineData }: WirePart): boolean {
  return /^(image\/(png|jpeg|webp)|application\/pdf|text\/plain)$/.test(inlineData?.mimeType ?? "");
}

/** Whatever follows a function's response in one content is taken for a model turn, and refused. */
function withResponsesApart(content: Content, traits: Traits): Content[] {
  const { role, parts } = content;
  if (traits.takesMediaBesideResponse && parts.every((part) => part.text === undefined)) return [content];
  const firstOther = parts.findIndex((part) => !part.functionResponse);
  if (firstOther <= 0) return [content];
  return [parts.slice(0, firstOther), parts.slice(firstOther)].map((own) => ({ role, parts: own }));
}

function wireParts(parts: readonly Part[], context: EncodeContext): WirePart[] {
  const wire: WirePart[] = [];
  for (const part of parts) {
    const data = part.opaque?.data;
    const thoughtSignature = asString(data?.thoughtSignature);
    const previous = wire.at(-1);
    if (isRecord(data?.part)) {
      wire.push({ ...data.part });
    } else if (data?.signsMedia) {
      if (previous?.inlineData || previous?.fileData) previous.thoughtSignature = thoughtSignature;
    } else if (part.type === "tool-call") {
      const functionCall = { id: asString(data?.id), name: part.name, args: asRecord(parseExact(part.arguments)) };
      wire.push({ functionCall, thoughtSignature });
    } else if (part.type === "reasoning") {
      // A summary without a signature tells the model nothing that it needs.
      if (thoughtSignature) wire.push({ text: part.text, thought: true, thoughtSignature });
    } else if (part.type === "text") {
      if (part.text !== "" || thoughtSignature) wire.push({ text: part.text, thoughtSignature });
    } else {
      wire.push(mediaPart(part, context));
    }
  }
  return wire;
}

function isMedia(part: Part): part is MediaPart {
  return part.type === "image" || part.type === "file";
}

function mediaPart(part: MediaPart, context: EncodeContext): WirePart {
  if (part.stored) return { fileData: { mimeType: part.mediaType, fileUri: part.stored.id } };
  const media = readMedia(part);
  if (media.url !== undefined) return { fileData: { mimeType: media.mediaType, fileUri: media.url } };
  const mimeType = media.mediaType ?? context.refuse(`an inline ${part.type} needs a mediaType`);
  return { inlineData: { mimeType, data: media.base64 } };
}
