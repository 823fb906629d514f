import type { MediaPart, Message, Part, ToolCall } from "@llayer/core";
import { partsOf, textOf } from "@llayer/core/kit";
import { asList, asString } from "@llayer/stream-normalizer";
import { carried, type Fields, freeFormInput, inlineOf, parseIfJson } from "@llayer/stream-normalizer/format";
import { marks } from "./marks.js";

const audioFormats = new Map([
  ["audio/wav", "wav"],
  ["audio/mpeg", "mp3"],
]);

/** `freeForm` names the tools whose calls hold text, for a call that came from elsewhere. */
export function writeMessage(message: Message, freeForm?: ReadonlySet<string>): Fields {
  const { shape, repeats } = marks.spelling(message);
  const content: Part[] = [];
  const calls: Fields[] = [];
  const details: Fields[] = [];
  const said: Record<string, string> = {};
  function say(keys: unknown, text: string): void {
    for (const key of asList(keys).map(String)) said[key] = (said[key] ?? "") + text;
  }

  for (const part of partsOf(message.content)) {
    const { keys, detail, type } = marks.spelling(part);
    if (part.type === "tool-call") calls.push(writeCall(part, freeForm));
    else if ("text" in part && keys) say(keys, part.text);
    else if (part.type === "reasoning" && typeof detail === "string") {
      details.push(marks.join(part, {}, part.text === "" ? {} : { [detail]: part.text }));
      say(repeats, part.text);
    } else if (part.type !== "reasoning" || type) content.push(part);
  }

  const isPlain = content.every((part) => part.type === "text" && !marks.of(part));
  const text = shape === "none" && textOf(content) === "" ? undefined : textOf(content);
  return marks.join(
    message,
    { role: message.role },
    {
      tool_call_id: message.role === "tool" ? message.toolCallId : undefined,
      content: shape === "list" || !isPlain ? content.flatMap(writePart) : text,
      ...said,
      reasoning_details: details.length > 0 ? details : undefined,
      tool_calls: calls.length > 0 ? calls : undefined,
    },
  );
}

function writePart(part: Part): unknown[] {
  if (part.type === "image" || part.type === "file") return [marks.join(part, {}, writeMedia(part))];
  const text = "text" in part ? part.text : "";
  const mark = marks.of(part);
  if (mark?.block) return text === "" ? [carried(mark)] : [carried(mark), { type: "text", text }];
  const spelt = asString(mark?.spelling?.type);
  if (text === "" && !spelt) return [];
  const type = spelt ?? "text";
  return [marks.join(part, {}, { type, [type]: type === "thinking" ? [{ type: "text", text }] : text })];
}

function writeMedia(part: MediaPart): Fields {
  const { type, isBare } = marks.spelling(part);
  if (part.type === "image") return { type: "image_url", image_url: { url: part.url, detail: part.detail } };
  const inline = inlineOf(part);
  const format = type === "file" ? undefined : audioFormats.get(inline?.mediaType ?? "");
  if (format) return { type: "input_audio", input_audio: { data: inline?.data, format } };
  return { type: "file", file: { file_data: isBare && inline ? inline.data : part.url } };
}

export function writeCall(call: ToolCall, freeForm?: ReadonlySet<string>): Fields {
  const { as = freeForm?.has(call.name) && !marks.of(call) ? "input" : undefined, madeUpId } = marks.spelling(call);
  const { name } = call;
  const id = call.id === madeUpId ? undefined : call.id;
  if (as === "input")
    return marks.join(call, { type: "custom" }, { id, custom: { name, input: freeFormInput(call.arguments) } });
  const given = as === "object" ? parseIfJson(call.arguments) : call.arguments;
  const json = as === "none" && call.arguments === "{}" ? undefined : given;
  return marks.join(call, { type: "function" }, { id, function: { name, arguments: json } });
}
